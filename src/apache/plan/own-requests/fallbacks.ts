import { all, not } from "../../../flow/condition.js";
import { rewriteOf, type Host, type Step } from "../../../flow/flow.js";
import { constantOf } from "../../../flow/text.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { IN_LOOKUP, MISSING } from "../request-kinds.js";
import { requestFor, type Phases } from "./phases.js";

export function reportFallbacks({ prover, report }: PlanContext, { serving }: Host, { rules }: Phases): void {
  for (const { when, value, origin } of serving.fallback) {
    const path = value ? constantOf(value.path) : undefined;
    if (path === undefined || !origin) continue;
    const request = all(requestFor(path), IN_LOOKUP);
    // A rule that takes every missing file leaves nothing to fall back.
    const takes = (step: Step): boolean =>
      prover.canHold(all(request, step.when)) && prover.canHold(all(when, MISSING, not(step.when)));
    if (rules.some((step) => rewriteOf(step) && takes(step)))
      report(planDiagnostics["fallback-meets-rule"](origin.span, path));
  }
}
