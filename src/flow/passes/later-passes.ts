import { allOf, conjuncts, not, type Condition } from "../condition.js";
import { isTerminal, rewriteOf, type Host, type Step } from "../flow.js";
import { isStable, testsOf } from "../inspect.js";
import { constantOf, isFact } from "../text.js";

/* What can be known about a later pass from the way in which the one before it went. */

export const isLookupGuard = (condition: Condition): boolean =>
  condition.kind === "equals" && isFact(condition.left, "lookup") && condition.right.length === 0;

export const withoutLookupGuard = (when: Condition): Condition =>
  allOf(conjuncts(when).filter((part) => !isLookupGuard(part)));

export const hasEarlyLookups = ({ steps }: Host): boolean =>
  steps.some((step) => rewriteOf(step)?.then === "lookup");

export const hasErrorPass = ({ response }: Host, status?: number): boolean =>
  response.errorPages.some(
    (entry) =>
      (status ?? entry.status) === entry.status && entry.page.some(({ value }) => value.kind === "page"),
  );

export const hasErrorOrFallbackPass = (host: Host): boolean =>
  hasErrorPass(host) || host.serving.fallback.some(({ value }) => value);

/** How many results of `afterPassing` are worth giving to the prover. */
export const MOST_PASSED = 8;

/** What holds for the rest of the request once it has got past this step. */
export function afterPassing(step: Step, looksUpEarly: boolean): Condition[] {
  // An index page is looked up only after a pass in which no step was skipped.
  const when = looksUpEarly ? step.when : withoutLookupGuard(step.when);
  return isTerminal(step) && isStable(when) && testsOf(when).length <= 6 ? [not(when)] : [];
}

export const hasErrorScript = ({ response }: Host): boolean =>
  response.errorPages.some(({ page }) =>
    page.some(({ value }) => value.kind === "page" && !/\.html?$/.test(constantOf(value.path) ?? "")),
  );
