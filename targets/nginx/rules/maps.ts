import {
  allOf,
  ALWAYS,
  anyOf,
  asMatch,
  asOnePattern,
  bindsCaptures,
  choice,
  conditionKey,
  conjuncts,
  disjuncts,
  findsMatch,
  fitsOnePattern,
  fixedStrings,
  groupBySubject,
  isAlways,
  not,
  printPcre,
  readByText,
  soleSubject,
  testsOf,
  textKey,
  type Case,
  type Condition,
  type Part,
  type Text,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { isSpecialKey } from "./map-keys.js";
import { namedRegex } from "../tree/regexes.js";
import {
  block,
  directive,
  group,
  oneLine,
  pattern,
  read,
  value,
  type Node,
  type Word,
} from "../tree/tree.js";

type Choice = Part & { kind: "choice" };

const isMappable = (parts: readonly Part[]): boolean =>
  parts.every(
    (part) =>
      part.kind !== "call" &&
      (part.kind !== "entry" || isMappable(part.key)) &&
      (part.kind !== "choice" || fitsMap(part.cases)),
  );

/** A map can match text, but cannot look at the disk or compare two values. */
export const fitsMap = (cases: readonly Case<Text>[]): boolean =>
  cases.every(
    ({ when, value: result }) =>
      isMappable(result) &&
      testsOf(when).every((test) => {
        const match = asMatch(test);
        return match !== undefined && isMappable(match.subject);
      }),
  );

/** Rewrites the first case until it is one test of one subject, moving its other tests into its value. */
function splitFirst(name: string, cases: readonly Case<Text>[], at: number): Case<Text>[] | undefined {
  const entry = cases[at];
  if (!entry) return undefined;
  if (entry.when.kind === "any") return entry.when.of.map((when) => ({ ...entry, when }));
  const isPlain = entry.when.kind !== "not" && fitsOnePattern(entry.when);
  if (isPlain) return undefined;
  const [first = ALWAYS] =
    entry.when.kind === "not" ? [entry.when] : groupBySubject(conjuncts(entry.when), "all");
  const shared = new Set(conjuncts(first).map(conditionKey));
  const sharesFirst = ({ when }: Case<Text>): boolean =>
    conjuncts(when).filter((part) => shared.has(conditionKey(part))).length >= shared.size;
  let end = at + 1;
  while (end < cases.length && !bindsCaptures(first) && sharesFirst(cases[end] ?? entry)) end++;
  const inner = cases.slice(at, end).map((sharing) => ({
    ...sharing,
    when: allOf(conjuncts(sharing.when).filter((part) => !shared.has(conditionKey(part)))),
  }));
  const rest = cases.slice(end);
  const then = choice(name, [...inner, ...rest]);
  const { origin } = entry;
  if (first.kind !== "not")
    return [{ when: first, value: then, origin }, ...rest, { when: ALWAYS, value: [] }];
  return [
    { when: not(first), value: choice(name, rest), origin },
    { when: ALWAYS, value: then },
  ];
}

/** The cases that one map can take, then one that always holds for all the rest. */
function oneMapOf({ name, cases: given }: Choice): { subject: Text; rows: Case<Text>[]; otherwise: Text } {
  let cases = given;
  let at = 0;
  let subject: Text | undefined;
  const rows: Case<Text>[] = [];
  for (let entry = cases[0]; entry && !isAlways(entry.when); entry = cases[at]) {
    const options = disjuncts(entry.when);
    const takes = (when: Condition): boolean =>
      when.kind !== "not" &&
      fitsOnePattern(when) &&
      textKey(soleSubject(when) ?? []) === textKey(subject ?? []);
    if (!subject && entry.when.kind === "any") {
      const sorted = bindsCaptures(entry.when) ? options : groupBySubject(options, "any").flatMap(disjuncts);
      const source = entry;
      cases = [...sorted.map((when) => ({ ...source, when })), ...cases.slice(1)];
      continue;
    }
    const split = subject ? undefined : splitFirst(name, cases, at);
    if (split) {
      cases = split;
      continue;
    }
    subject ??= soleSubject(entry.when);
    if (!options.every(takes)) break;
    for (const when of options) rows.push({ ...entry, when });
    at++;
  }
  return { subject: subject ?? [], rows, otherwise: choice(name, cases.slice(at)) };
}

const LONG_LIST = 40;
const MOST_IN_ROW = 60;

function firstLetter({ when }: Case<Text>): string | undefined {
  if (when.kind !== "matches" || when.binds !== undefined) return undefined;
  const { source, ignoreCase } = printPcre(when.pattern, { hoistCase: true });
  const start = /^\^?[a-z\d](?![?*{])/i.exec(source)?.[0];
  return start === undefined || source.includes("|") || source.length > 50
    ? undefined
    : `${ignoreCase} ${ignoreCase ? start.toLowerCase() : start}`;
}

/** In a long list with one value, words with the same first letter share a regex, which PCRE then runs fastest. */
function byFirstLetter(rows: readonly Case<Text>[]): readonly Case<Text>[] {
  if (rows.length < LONG_LIST || new Set(rows.map((row) => textKey(row.value))).size > 1) return rows;
  const open = new Map<string, Case<Text>[]>();
  const groups: Case<Text>[][] = [];
  for (const row of rows) {
    const letter = firstLetter(row);
    const same = letter === undefined ? undefined : open.get(letter);
    if (same && same.length < MOST_IN_ROW) same.push(row);
    else {
      groups.push([row]);
      if (letter !== undefined) open.set(letter, groups.at(-1) ?? []);
    }
  }
  return groups.flatMap((same) => (same[0] ? { ...same[0], when: anyOf(same.map(({ when }) => when)) } : []));
}

/** A longer string becomes a regex, which keeps well inside the default `map_hash_bucket_size`. */
const LONGEST_PLAIN_KEY = 32;

/** Plain keys are quick, but they ignore case and go before every regex. */
function rowKeys(
  builder: Builder,
  row: Case<Text>,
  seen: Set<string>,
  afterRegex: boolean,
  kept: readonly Part[],
): Word[] {
  const source = asOnePattern(builder.prover, row.when);
  const binder = testsOf(row.when).find((test) => bindsCaptures(test));
  const binds = binder?.kind === "matches" ? binder.binds : undefined;
  const isNew = (key: string): boolean => seen.size < seen.add(key.toLowerCase()).size;
  const fixed = binds === undefined && !afterRegex ? fixedStrings(source, 4) : undefined;
  const isPlain = (key: string): boolean =>
    (fixed?.ignoreCase === true || !/[a-z]/i.test(key)) &&
    /^[ -~]*$/.test(key) &&
    key.length <= LONGEST_PLAIN_KEY &&
    !isSpecialKey(key);
  if (fixed?.strings.every(isPlain)) return fixed.strings.filter(isNew);
  const { source: printed, ignoreCase } = namedRegex(source, binds, [...kept, ...readByText(row.value)]);
  // A map tries no regex on an empty string.
  const takesEmpty = findsMatch(source, "") && isNew("");
  return [...(takesEmpty ? [""] : []), pattern(`~${ignoreCase ? "*" : ""}${printed}`)];
}

/** Declares the map for a choice, with further maps for the tests that one cannot hold, and gives its name. */
export function buildMap(
  builder: Builder,
  part: Choice,
  volatile: boolean,
  wordFor: (source: Text) => Word,
  /** Has the captures that are read outside the map. */
  kept: readonly Part[] = [],
): string {
  return builder.once(
    `map ${volatile} ${textKey([part, ...kept.filter(({ kind }) => kind === "capture")])}`,
    () => {
      const name = builder.global(part.name);
      const { subject, rows: listed, otherwise } = oneMapOf(part);
      const rows = byFirstLetter(listed);
      const source = wordFor(subject);
      const seen = new Set<string>();
      let afterRegex = false;
      const isTable = new Set(rows.map(({ origin }) => origin)).size > 1;
      const lines = rows.map((row): Node => {
        const keys = rowKeys(builder, row, seen, afterRegex, kept);
        afterRegex ||= keys.some((key) => typeof key !== "string");
        const result = wordFor(row.value);
        return group(
          keys.map((key) => directive(key, result)),
          { origin: isTable ? row.origin : undefined },
        );
      });
      const fallback = otherwise.length > 0 ? [directive("default", wordFor(otherwise))] : [];
      const body = [...(volatile ? [directive("volatile")] : []), ...lines, ...fallback];
      const shape = body.length === 1 ? oneLine : block;
      const words = ["map", subject.length > 0 ? source : value(""), read(name)];
      builder.http.push(group([shape(words, body)], { origin: isTable ? undefined : rows[0]?.origin }));
      return name;
    },
  );
}
