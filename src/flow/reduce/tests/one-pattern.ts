import { allOf, anyOf, conjuncts, matches, type Condition } from "../../condition.js";
import { asMatch } from "../../fold.js";
import { bindsCaptures, testsOf } from "../../inspect.js";
import { textKey } from "../../keys.js";
import { fact, type Text } from "../../text.js";
import { alternatives, ANYTHING, literal, sequence, START } from "../../../regex/build-pattern.js";
import { allPatterns, anyPattern } from "../../../regex/combine-patterns.js";
import { fixedPrefix } from "../../../regex/inspect-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import type { Prover } from "../../prove/prover.js";
import { isShortEnough } from "./long-patterns.js";

/** The one text that all of a condition's tests match, if there is such a text. */
export function soleSubject(condition: Condition): Text | undefined {
  const subjects = testsOf(condition).map((test) => asMatch(test)?.subject);
  const [first] = subjects;
  const key = first && textKey(first);
  return subjects.every((subject) => subject && textKey(subject) === key) ? first : undefined;
}

const SUBFOLDERS = regex("(?:/.*)?");

/** `^/folder/.*name` reads better than a lookahead, so it is used wherever it provably means the same. */
function inFolder(prover: Prover, folder: Pattern, name: Pattern): Pattern | undefined {
  const prefix = fixedPrefix(folder).replace(/\/$/, "");
  if (!prefix) return undefined;
  const exact = allOf([matches(fact("path"), folder), matches(fact("path"), name)]);
  return [
    sequence(START, literal(`${prefix}/`), ANYTHING, name),
    sequence(START, literal(prefix), SUBFOLDERS, name),
  ].find((candidate) => {
    const short = matches(fact("path"), candidate);
    return prover.implies(short, exact) && prover.implies(exact, short);
  });
}

/**
 * One pattern for a condition that has a sole subject. It keeps the captures of at most one test, which must
 * be one that the whole condition requires.
 */
export function asOnePattern(prover: Prover, condition: Condition): Pattern {
  const inner = (part: Condition): Pattern => asOnePattern(prover, part);
  if (condition.kind === "constant") return condition.holds ? START : alternatives([]);
  if (condition.kind === "any") return anyPattern(condition.of.map(inner));
  if (condition.kind !== "all" && condition.kind !== "not")
    return asMatch(condition)?.pattern ?? alternatives([]);
  const parts = conjuncts(condition).toSorted((a, b) => Number(bindsCaptures(a)) - Number(bindsCaptures(b)));
  const forbidden = parts.flatMap((part) => (part.kind === "not" ? [inner(part.test)] : []));
  const required = parts.flatMap((part) => (part.kind === "not" ? [] : [inner(part)]));
  const [first, second] = required;
  const isPath = textKey(soleSubject(condition) ?? []) === "path" && !bindsCaptures(condition);
  const joined =
    isPath && first && second && (inFolder(prover, first, second) ?? inFolder(prover, second, first));
  return allPatterns(joined ? [joined, ...required.slice(2)] : required, forbidden);
}

/** Whether `asOnePattern` can take it. */
export function fitsOnePattern(condition: Condition): boolean {
  if (condition.kind === "matches") return true;
  const binders = conjuncts(condition).filter(bindsCaptures);
  return (
    soleSubject(condition) !== undefined &&
    (!("of" in condition) || isShortEnough(condition)) &&
    binders.length <= 1 &&
    binders.every(({ kind }) => kind === "matches")
  );
}

/** Gathers the parts of an `all` or an `any` that match the same text, keeping the order of first mention. */
export function groupBySubject(parts: readonly Condition[], kind: "all" | "any"): Condition[] {
  const groups = new Map<string | number, Condition[]>();
  for (const [index, part] of parts.entries()) {
    const subject = soleSubject(part);
    let key =
      subject && (!bindsCaptures(part) || (kind === "all" && part.kind === "matches"))
        ? textKey(subject)
        : index;
    if (bindsCaptures(part) && groups.get(key)?.some(bindsCaptures)) key = index;
    const group = groups.get(key) ?? [];
    group.push(part);
    groups.set(key, group);
  }
  return [...groups.values()].map(kind === "all" ? allOf : anyOf);
}
