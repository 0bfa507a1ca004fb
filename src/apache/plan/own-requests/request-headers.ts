import { all, not, type Condition } from "../../../flow/condition.js";
import { rewriteOf, type Host, type Step } from "../../../flow/flow.js";
import { conditionReads, isAnyFact, isStable, readByCondition, variablesIn } from "../../../flow/inspect.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { actsOnResult, type Phases } from "./phases.js";

/** Apache changes a request's headers in every pass, and the Flow only in the last. */
export function reportRequestHeaders(
  { prover, report }: PlanContext,
  { serving, steps }: Host,
  { rules }: Phases,
): void {
  const goesByPath = (when: Condition): boolean => conditionReads(when, isAnyFact("path", "fileName"));
  for (const { when, origin } of serving.requestHeaders) {
    if (!origin || isStable(when)) continue;
    const names = new Set([...variablesIn(readByCondition(when))].map((name) => name.toLowerCase()));
    const setsName = ({ actions }: Step): boolean =>
      actions.some((action) => action.kind === "set" && names.has(action.name.toLowerCase()));
    const gates = (names.size > 0 ? steps.filter(setsName).map((step) => step.when) : [when]).filter(
      goesByPath,
    );
    const leaves = (step: Step, gate: Condition): boolean =>
      prover.canHold(all(step.when, gate)) && actsOnResult(prover, step, gate, { ...step, when: not(gate) });
    const rule = rules.find(
      (step) => rewriteOf(step) && (setsName(step) || gates.some((gate) => leaves(step, gate))),
    );
    if (rule?.origin) report(planDiagnostics["request-header-before-rewrite"](origin.span, rule.origin.span));
  }
}
