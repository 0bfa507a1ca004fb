import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Assumption } from "../../../flow/assumptions.js";
import { all, allOf, conjuncts, type Condition } from "../../../flow/condition.js";
import { testsOnly } from "../../../flow/inspect.js";
import { fact, isFact, text } from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import type { PlanContext } from "../context.js";
import { FOLDER_WITH_SLASH } from "../request-kinds.js";

/** Tells of a difference that no ordinary request to this site meets. Only exact output makes that a warning. */
export function reportUnusual(
  { assumptions, report }: PlanContext,
  warning: Diagnostic,
  assumed: Assumption,
): void {
  const { harm, ...rest } = warning;
  assumptions?.state(assumed);
  report(assumptions && harm ? { ...rest, severity: "note" } : warning);
}

/** That no folder is asked for whose index page of this name meets the condition. */
export function untouchedIndex(when: Condition, name: string): Assumption {
  const ofPage = transformCondition(allOf(conjuncts(when).filter((part) => testsOnly(part, "path"))), {
    part: (part) => (isFact([part], "path") ? text(fact("path"), name) : undefined),
  });
  return { code: "no-redirected-index", covers: all(FOLDER_WITH_SLASH, ofPage) };
}
