import { matches, type Condition, type Test } from "../condition.js";
import type { Step } from "../flow.js";
import { groupsIn, hasTest, readByStep } from "../inspect.js";
import { isFact, text } from "../text.js";
import { transformStep } from "../transform.js";
import { END, sequence, START } from "../../regex/build-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import type { Pass } from "./pass.js";
import { capturesRest, wholePathMatch } from "./whole-path-match.js";

const isAnchor = (item: Pattern | undefined): boolean => item?.kind === "anchor";

/** What is left of the pattern for the prefix, once the repeated rest and the separator are taken out. */
function forPrefix(
  pattern: Pattern,
  separator: string,
  restFirst: boolean,
): { left: Pattern; group: number } | undefined {
  const items = pattern.kind === "sequence" ? pattern.items : [];
  const repeated = items.at(-2);
  if (repeated?.kind !== "backreference" || !isAnchor(items.at(-1))) return undefined;
  const body = items.slice(isAnchor(items[0]) ? 1 : 0, -2);
  const [original, between] = restFirst ? body : body.slice(-2);
  const isRest =
    original?.kind === "group" &&
    original.index === repeated.index &&
    original.body.kind === "repeat" &&
    original.body.min === 0;
  if (!isRest || between?.kind !== "bytes" || between.bytes !== separator) return undefined;
  const start = restFirst || isAnchor(items[0]) ? [START] : [];
  return {
    left: sequence(...start, ...(restFirst ? body.slice(2) : body.slice(0, -2)), END),
    group: repeated.index,
  };
}

const comparesThree = (test: Test): boolean => test.kind === "matches" && test.subject.length === 3;

function inStep(step: Step): Step {
  if (!hasTest(step.when, comparesThree)) return step;
  const whole = wholePathMatch(step.when);
  if (!whole) return step;
  const fold = (test: Test): Condition | undefined => {
    if (test.kind !== "matches" || test.subject.length !== 3) return undefined;
    const [first, separator, last] = test.subject;
    if (!first || !last || separator?.kind !== "literal" || !/^[:#@|,;]+$/.test(separator.text))
      return undefined;
    const restFirst = capturesRest(whole, first) && isFact([last], "path");
    const found =
      restFirst || (isFact([first], "path") && capturesRest(whole, last))
        ? forPrefix(test.pattern, separator.text, restFirst)
        : undefined;
    const used = groupsIn(readByStep(step), test.binds ?? "");
    if (!found || used.has(found.group) || used.has(0)) return undefined;
    return { ...matches(text(whole.prefix), found.left, test.binds), span: test.span };
  };
  return transformStep(step, { test: fold });
}

/**
 * A rule can learn its own folder by matching the path against the rule's capture with a back-reference. The
 * folder is known here, so that becomes a match on a constant.
 */
export const foldSelfComparisons: Pass = (host) => ({ ...host, steps: host.steps.map(inStep) });
