import {
  all,
  allOf,
  anyOf,
  conjuncts,
  constant,
  fact,
  fixedPrefix,
  hasFact,
  isFact,
  isNameTest,
  literal,
  matches,
  namesInPath,
  not,
  readByCondition,
  regex,
  sequence,
  START,
  testsOf,
  transformCondition,
  withoutCaptures,
  type Condition,
  type Fact,
  type Part,
  type Test,
} from "../../src/built-in.js";

/* The edge cannot see the disk, so of many conditions it knows only a part that is sure and a part that is possible. */

const ORIGIN_FACTS: readonly Fact[] = [
  "file",
  "fileName",
  "pathInfo",
  "diskFile",
  "documentRoot",
  "user",
  "serverAddress",
  "clientPort",
  "status",
  "contentType",
  "year",
  "month",
  "day",
  "hour",
  "minute",
  "second",
  "weekday",
];

export const areKnown = (parts: readonly Part[]): boolean =>
  !hasFact(parts, ...ORIGIN_FACTS) &&
  parts.every(({ kind }) => kind !== "variable" && kind !== "responseHeader");

export const isKnown = (when: Condition): boolean =>
  areKnown(readByCondition(when)) &&
  [
    when,
    ...readByCondition(when).flatMap((part) =>
      part.kind === "choice" ? part.cases.map((entry) => entry.when) : [],
    ),
  ]
    .flatMap(testsOf)
    .every(({ kind }) => kind !== "onDisk");

/** A file's name is the path's last segment for certain only directly inside a folder that is known to exist. */
function surelyNamed(test: Test, whole: Condition): Condition {
  const folders = conjuncts(whole).map((part) =>
    part.kind === "matches" && isFact(part.subject, "path")
      ? fixedPrefix(part.pattern).replace(/\/$/, "")
      : "",
  );
  const folder = folders.reduce((longest, name) => (name.length > longest.length ? name : longest), "");
  return all(
    namesInPath(test, "last"),
    matches(fact("path"), sequence(START, literal(folder), regex("/[^/]*$"))),
  );
}

function bound(when: Condition, isSure: boolean, whole: Condition, lost: ReadonlySet<string>): Condition {
  if (when.kind === "constant") return when;
  if (when.kind === "not") return not(bound(when.test, !isSure, whole, lost));
  if ("of" in when)
    return (when.kind === "all" ? allOf : anyOf)(when.of.map((part) => bound(part, isSure, whole, lost)));
  if (isNameTest(when)) return isSure ? surelyNamed(when, whole) : namesInPath(when, "any");
  return isKnown(when) && !readsLost(readByCondition(when), lost) ? when : constant(!isSure);
}

export const readsLost = (parts: readonly Part[], lost: ReadonlySet<string>): boolean =>
  parts.some((part) => part.kind === "capture" && lost.has(part.match));

/** The captures of tests that the edge cannot make. */
export function lostCaptures(when: Condition): Set<string> {
  const lost = new Set<string>();
  for (const test of testsOf(when)) {
    if (
      test.kind === "matches" &&
      test.binds !== undefined &&
      (!isKnown(test) || readsLost(readByCondition(test), lost))
    )
      lost.add(test.binds);
  }
  return lost;
}

export const surely = (when: Condition): Condition => bound(when, true, when, lostCaptures(when));

/** It binds nothing, so that it can stand beside another step's own tests. */
export function possibly(when: Condition): Condition {
  const binding = new Set(
    testsOf(when).flatMap((test) =>
      test.kind === "matches" && test.binds !== undefined ? [test.binds] : [],
    ),
  );
  return transformCondition(bound(when, false, when, binding), {
    test: (test) =>
      test.kind === "matches" && test.binds !== undefined && binding.has(test.binds)
        ? { ...test, binds: undefined, pattern: withoutCaptures(test.pattern, new Set()) }
        : undefined,
  });
}
