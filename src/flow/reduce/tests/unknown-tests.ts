import { constant, type Condition, type Test } from "../../condition.js";
import type { Step } from "../../flow.js";
import { testsOf } from "../../inspect.js";
import { comparisonAsMatch } from "./comparisons.js";

function isNegated(whole: Condition, test: Test): boolean {
  if ("of" in whole) return whole.of.some((part) => isNegated(part, test));
  return whole.kind === "not" && whole.test.kind === test.kind && whole.test.span === test.span;
}

/** The outcome to give a test that cannot be made, so that the whole condition leans to `wanted`. */
export const leaningOutcome = (whole: Condition, test: Test, wanted: boolean): Condition =>
  constant(wanted !== isNegated(whole, test));

/** Beside -f or -d, which follow links, a test for a link only adds links that lead nowhere. */
export const isIdleLinkTest = (whole: Condition): boolean =>
  testsOf(whole).some((other) => other.kind === "onDisk" && other.test !== "link");

export const guardsAccess = ({ actions }: Step): boolean =>
  actions.some(({ kind }) => kind === "refuse" || kind === "authenticate");

/** What a server would have to do to make this test, if it is one that neither NGINX nor Caddy can make. */
export function commonLack(test: Test, whole: Condition): string | undefined {
  if (test.kind === "less" && !comparisonAsMatch(test)) return "put two variables in order";
  const needsLinks = test.kind === "onDisk" && test.test === "link" && !isIdleLinkTest(whole);
  return needsLinks ? "tell a symbolic link from what it points to" : undefined;
}
