import { conjuncts, allOf, NEVER, type Condition } from "../condition.js";
import type { Step } from "../flow.js";
import { foldTest } from "../fold.js";
import { groupsIn, readByStep } from "../inspect.js";
import { textKey } from "../keys.js";
import { constantOf, text, type Part, type Text } from "../text.js";
import { transformOutcome, transformStep } from "../transform.js";
import { fromBytes, toBytes } from "../../regex/bytes.js";
import { hasBackreference, patternKey } from "../../regex/inspect-pattern.js";
import { matchPattern } from "../../regex/match-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import { NO_GROUPS, withoutCaptures } from "../../regex/without-captures.js";
import type { Pass } from "./pass.js";

/** A pattern that captures from a constant is run now, and its captures become literals. */
function foldCaptures(step: Step): Step {
  const tests = conjuncts(step.when);
  const isSettled = (test: Condition): boolean =>
    test.kind === "matches" && test.binds !== undefined && constantOf(test.subject) !== undefined;
  const test = tests.find(isSettled);
  if (test?.kind !== "matches") return step;
  const found = matchPattern(test.pattern, toBytes(constantOf(test.subject) ?? ""));
  if (found === "gave-up") return step;
  if (found === "no-match") return { ...step, when: NEVER };
  return transformStep(
    { ...step, when: allOf(tests.filter((other) => other !== test)) },
    {
      part: (part) =>
        part.kind === "capture" && part.match === test.binds
          ? text(fromBytes(found[part.group] ?? ""))
          : undefined,
    },
  );
}

function dropUnusedCaptures(step: Step): Step {
  let reads: Part[] | undefined;
  return transformStep(step, {
    test: (test) => {
      if (test.kind !== "matches") return undefined;
      const used = test.binds === undefined ? NO_GROUPS : groupsIn((reads ??= readByStep(step)), test.binds);
      if (used.has(0) || (used.size === 0 && hasBackreference(test.pattern))) return undefined;
      const pattern = withoutCaptures(test.pattern, used);
      const binds = used.size > 0 ? test.binds : undefined;
      return pattern === test.pattern && binds === test.binds ? undefined : { ...test, pattern, binds };
    },
  });
}

const NOT_EMPTY = patternKey(regex("."));

/** "This value, unless it is empty" is just the value. */
function withoutEmptyGuard(part: Part): Text | undefined {
  const [only, ...others] = part.kind === "choice" ? part.cases : [];
  if (only?.when.kind !== "matches" || others.length > 0) return undefined;
  return patternKey(only.when.pattern) === NOT_EMPTY && textKey(only.when.subject) === textKey(only.value)
    ? only.value
    : undefined;
}

/** Decides the tests that need no request, and keeps only the captures that are used. */
export const foldConstants: Pass = (host) => {
  const folding = { test: foldTest, part: withoutEmptyGuard };
  const steps = host.steps.map((step) => transformStep(dropUnusedCaptures(foldCaptures(step)), folding));
  return transformOutcome({ ...host, steps }, folding);
};
