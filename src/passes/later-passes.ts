import { allOf, conjuncts, isEmpty, not, type Condition } from "../flow/condition.js";
import { isTerminal, rewriteOf, type Host, type Step } from "../flow/flow.js";
import { isStable, testsOf } from "../flow/inspect.js";
import { conditionKey } from "../flow/keys.js";
import { fact } from "../flow/text.js";

/* What can be known about a later pass from the way in which the one before it went. */

const LOOKUP_GUARD = conditionKey(isEmpty(fact("lookup")));

export const isLookupGuard = (condition: Condition): boolean =>
  condition.kind === "equals" && conditionKey(condition) === LOOKUP_GUARD;

export const withoutLookupGuard = (when: Condition): Condition =>
  allOf(conjuncts(when).filter((part) => !isLookupGuard(part)));

export const hasEarlyLookups = ({ steps }: Host): boolean =>
  steps.some((step) => rewriteOf(step)?.then === "lookup");

export const hasErrorPass = ({ response }: Host, status?: number): boolean =>
  response.errorPages.some(
    (entry) =>
      (status ?? entry.status) === entry.status && entry.page.some(({ value }) => value.kind === "page"),
  );

/** What holds for the rest of the request once it has got past this step. */
export function afterPassing(step: Step, looksUpEarly: boolean): Condition[] {
  // An index page is looked up only after a pass in which no step was skipped.
  const when = looksUpEarly ? step.when : withoutLookupGuard(step.when);
  return isTerminal(step) && testsOf(when).length <= 6 && isStable(when) ? [not(when)] : [];
}
