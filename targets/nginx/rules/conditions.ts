import {
  allOf,
  anyOf,
  asMatch,
  asOnePattern,
  bindsCaptures,
  choice,
  conjuncts,
  constantOf,
  fitsOnePattern,
  fixedStrings,
  groupBySubject,
  isFact,
  isNever,
  isSet,
  matches,
  not,
  readByCondition,
  soleSubject,
  testsOf,
  text,
  textKey,
  type Condition,
  type Part,
  type Test,
  type Text,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { withGates } from "./gates.js";
import { fitsMap } from "./maps.js";
import { matchWords, namedRegex } from "../tree/regexes.js";
import { block, hasDirective, oneLine, read, set, value, type Node, type Word } from "../tree/tree.js";
import { buildValue, ESCAPES, variableFor, type Use } from "./values.js";

/** From this many alternatives on, a map reads better than one regex. */
const LIST_LENGTH = 4;
const DISK_TESTS = {
  file: "-f",
  "non-empty-file": "-f",
  folder: "-d",
  exists: "-e",
  link: "-e",
  executable: "-x",
};

type Simple = Test | { kind: "not"; test: Test };

const isSimple = (condition: Condition): condition is Simple =>
  !("of" in condition) && condition.kind !== "constant";

function listName(condition: Condition): string {
  const [part] = soleSubject(condition) ?? [];
  return part && "name" in part && part.kind !== "choice"
    ? `listed_${part.name.replace(/[A-Z]/g, "_$&")}`
    : "listed";
}

/** Joins the tests of one subject into one regex, and a long or mixed list into a map. */
function condense(builder: Builder, condition: Condition): Condition {
  if (!("of" in condition)) return condition;
  const { kind, of } = condition;
  if (kind === "any" && builder.hasMaps && !bindsCaptures(condition) && of.length >= LIST_LENGTH) {
    const cases = of.map((when) => {
      const span = testsOf(when)[0]?.span;
      return { when, value: text("1"), origin: span && { span, comments: [] } };
    });
    if (fitsMap(cases) && of.every((option) => option.kind !== "not"))
      return isSet(choice(listName(condition), cases));
  }
  const subject = soleSubject(condition);
  if (subject && fitsOnePattern(condition) && of.length < 4 * LIST_LENGTH) {
    if (of.every((part) => part.kind === "not"))
      return not(matches(subject, asOnePattern(builder.prover, not(condition))));
    const binder = of.find((part) => part.kind === "matches" && part.binds !== undefined);
    return matches(
      subject,
      asOnePattern(builder.prover, condition),
      binder?.kind === "matches" ? binder.binds : undefined,
    );
  }
  const groups = groupBySubject(of, kind);
  const parts = (groups.length > 1 ? groups : of).map((part) => condense(builder, part));
  return kind === "all" ? allOf(parts) : anyOf(parts);
}

/** "A file or a folder" is one test for NGINX, and so is "neither". */
function withExistence(condition: Condition): Condition {
  if (!("of" in condition)) return condition;
  const parts = condition.of.map(withExistence);
  const signed = (part: Condition): Condition => (condition.kind === "all" ? not(part) : part);
  const pathIn = (part: Condition, wanted: string): string | undefined => {
    const test = signed(part);
    return test.kind === "onDisk" && test.test === wanted ? textKey(test.filePath) : undefined;
  };
  const [files, folders] = ["file", "folder"].map((kind) =>
    parts.flatMap((part) => pathIn(part, kind) ?? []),
  );
  const joined = parts.flatMap((part) => {
    if (files?.includes(pathIn(part, "folder") ?? "")) return [];
    const test = signed(part);
    const isPair = test.kind === "onDisk" && folders?.includes(pathIn(part, "file") ?? "");
    return [isPair ? signed({ ...test, test: "exists" }) : part];
  });
  return condition.kind === "all" ? allOf(joined) : anyOf(joined);
}

/** Whether the value is never `0`, so that `if ($value)` says it all. */
function isFlag([part, ...rest]: Text): boolean {
  if (!part || rest.length > 0) return false;
  if (part.kind === "choice") return part.cases.every((entry) => /^1?$/.test(constantOf(entry.value) ?? "?"));
  return (
    part.kind === "variable" &&
    /^:(?:rules_done|matched|rewriting_ended)|^\$(?:applies_by|refused|moved_to|listed_address)_| defined$/.test(
      part.name,
    )
  );
}

function testWords(builder: Builder, simple: Simple, reads: readonly Part[], use: Use): Word[] {
  const negated = simple.kind === "not";
  const test = negated ? simple.test : simple;
  if (test.kind === "onDisk")
    return [`${negated ? "!" : ""}${DISK_TESTS[test.test]}`, buildValue(builder, test.filePath, use)];
  const match = asMatch(test);
  const operator = negated ? "!=" : "=";
  if (!match) {
    if (test.kind !== "equals") throw new Error(`A test of kind ${test.kind} was not put in NGINX's terms.`);
    const right = buildValue(builder, test.right, use);
    return [read(variableFor(builder, test.left, use)), operator, right];
  }
  const subject = read(variableFor(builder, match.subject, use));
  const fixed = match.binds === undefined ? fixedStrings(match.pattern, 1) : undefined;
  const [only] = fixed?.strings ?? [];
  if (only === undefined || (fixed?.ignoreCase && /[a-z]/i.test(only))) {
    return [subject, ...matchWords(namedRegex(match.pattern, match.binds, reads), negated)];
  }
  if (negated && only === "https" && isFact(match.subject, "scheme")) return [subject, "=", "http"];
  return negated && only === "" && isFlag(match.subject) ? [subject] : [subject, operator, value(only)];
}

/** An `if` has one test and cannot nest, so what no map can test is worked out in a flag. */
function intoFlag(builder: Builder, condition: Condition, reads: readonly Part[], use: Use): string {
  const flag = use.depth === 0 ? "applies" : `applies_${use.depth + 1}`;
  const assign = (when: Word[], to: string): void =>
    void use.before.push(oneLine(["if", ...when], [set(flag, value(to))]));
  const deeper = { ...use, depth: use.depth + 1 };
  const wordsFor = (part: Condition, holds: boolean): Word[] => {
    if (isSimple(part)) return testWords(builder, (holds ? part : not(part)) as Simple, reads, deeper);
    return [read(intoFlag(builder, part, reads, deeper)), holds ? "=" : "!=", value("1")];
  };
  if (condition.kind === "any") {
    use.before.push(set(flag, value("0")));
    // The first alternative that matches must be the last to capture.
    for (const part of bindsCaptures(condition) ? condition.of.toReversed() : condition.of)
      assign(wordsFor(part, true), "1");
    return flag;
  }
  const parts = conjuncts(condition);
  const [first] = parts;
  const given =
    first?.kind === "not" && first.test.kind === "equals" && first.test.right.length === 0
      ? first.test.left
      : [];
  if (first?.kind === "any") intoFlag(builder, first, reads, use);
  else use.before.push(set(flag, isFlag(given) ? buildValue(builder, given, use) : value("1")));
  for (const part of first?.kind === "any" || isFlag(given) ? parts.slice(1) : parts)
    assign(wordsFor(part, false), "0");
  return flag;
}

/** The lines that go before a body, as assignments inside its `if`, if all they do is escape that test's captures. */
function ownEscapes(
  condition: Condition,
  reads: readonly Part[],
  before: readonly Node[],
): Node[] | undefined {
  if (condition.kind !== "matches") return undefined;
  const { numbers } = namedRegex(condition.pattern, condition.binds, reads);
  const assignments = before.flatMap((node) => {
    const escape = ESCAPES.get(node);
    const number = escape && numbers.get(escape.subject);
    return escape && number !== undefined && number <= 9 ? [set(escape.name, read(String(number)))] : [];
  });
  return assignments.length === before.length ? assignments : undefined;
}

/**
 * Runs `body` when the condition holds. `bodyUse` is where the body's values were built: what they need first
 * goes after the tests, whose captures it may read.
 */
export function buildConditional(
  builder: Builder,
  when: Condition,
  bodyReads: readonly Part[],
  body: readonly Node[],
  bodyUse: Use,
): Node[] {
  if (isNever(when)) return [];
  const condensed = condense(builder, withExistence(when));
  if (condensed.kind === "constant") return [...bodyUse.before, ...body];
  // A body that leaves or does nothing may stand twice.
  const onlyLeaves = !hasDirective(body, ({ words }) => words[0] !== "return" && words[0] !== "rewrite");
  if (condensed.kind === "any" && condensed.of.length === 2 && onlyLeaves && body.length === 1)
    return condensed.of.flatMap((option) => buildConditional(builder, option, bodyReads, body, bodyUse));
  const reads = [...bodyReads, ...readByCondition(condensed)];
  const needsCapturesFirst = bodyUse.before.length > 0 && bindsCaptures(condensed);
  const condition = allOf(withGates(builder, condensed, reads));
  const use: Use = { ...bodyUse, before: [] };
  const escapes = needsCapturesFirst && ownEscapes(condition, reads, bodyUse.before);
  if (escapes && isSimple(condition)) {
    const test = testWords(builder, condition, reads, use);
    return [...use.before, block(["if", ...test], [...escapes, ...body])];
  }
  const isDirect = isSimple(condition) && !needsCapturesFirst;
  const early = isDirect ? bodyUse.before : [];
  const words = isDirect
    ? testWords(builder, condition, reads, use)
    : [read(intoFlag(builder, condition, reads, use))];
  const [only] = body;
  const isAssignment = body.length === 1 && only?.kind === "directive" && only.words[0] === "set";
  return [
    ...early,
    ...use.before,
    ...(isDirect ? [] : bodyUse.before),
    (isAssignment ? oneLine : block)(["if", ...words], body),
  ];
}
