import { all, matches, not, type Condition } from "../../../flow/condition.js";
import { rewriteOf, type Host, type Step } from "../../../flow/flow.js";
import { isStable } from "../../../flow/inspect.js";
import { constantOf, fact } from "../../../flow/text.js";
import { exactly } from "../../../regex/build-pattern.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { EXISTING, NO_LOOKUP } from "../request-kinds.js";
import { forPath } from "../serving/real-folders.js";
import { actsOnResult, endsRules, requestFor, type Phases } from "./phases.js";

export function reportErrorPages(
  { prover, report, assumptions }: PlanContext,
  { response }: Host,
  phases: Phases,
): void {
  for (const { status, page } of response.errorPages)
    for (const { when, value, origin } of page) {
      const path = value.kind === "page" ? constantOf(value.path) : undefined;
      if (path === undefined || !origin) continue;
      const request = all(requestFor(path), NO_LOOKUP, matches(fact("redirectStatus"), exactly(`${status}`)));
      // A rule that needs some other file beside the page takes it only if the disk shows that file.
      const asSeen = ({ when: own }: Step): Condition =>
        assumptions
          ? forPath(own, path, {
              ...assumptions.disk,
              kindAt: (url) =>
                url === path && /\.[^/]*$/.test(path) ? "file" : assumptions.disk.kindAt(url),
            })
          : own;
      const takes = (step: Step): boolean =>
        prover.canHold(all(request, step.when)) && prover.canHold(asSeen(step));
      const warn = (step: Step | undefined, fate: "refuses" | "redirects" | "loops" | "closes"): void => {
        if (step?.origin)
          report(planDiagnostics["error-page-taken"](origin.span, path, status, fate, step.origin.span));
      };
      // Apache checks no access for a page whose sections are those of the request that failed.
      const refusesBoth = (step: Step): boolean =>
        step.actions.some(({ kind }) => kind === (status === 401 ? "authenticate" : "refuse")) &&
        prover.canHold(all(request, step.when, when));
      if (status === 401 || status === 403) warn(phases.access.find(refusesBoth), "refuses");
      // A page that is refused in turn gives way to the message or URL that its own folder has for the error.
      const hasMessage = page.some(
        (other) =>
          (other.value.kind === "text" || other.value.kind === "redirect") &&
          prover.canHold(all(request, other.when, not(when))),
      );
      const refuses = (step: Step): boolean => step.actions.at(-1)?.kind === "refuse" && takes(step);
      if (hasMessage) warn(phases.rules.find(refuses), "refuses");
      warn(
        phases.redirects.find((step) => !isStable(step.when) && takes(step)),
        "redirects",
      );
      const loops = (step: Step): boolean =>
        !endsRules(step) && actsOnResult(prover, step, request, { ...step, when: all(step.when, EXISTING) });
      const leadsToGuard = (step: Step): boolean =>
        constantOf(rewriteOf(step)?.path ?? []) !== undefined &&
        phases.access.some(
          (guard) => guard.origin && !isStable(guard.when) && actsOnResult(prover, step, request, guard),
        );
      const rule = phases.rules.find(
        (step) => rewriteOf(step) && takes(step) && (loops(step) || leadsToGuard(step)),
      );
      warn(rule, rule && loops(rule) ? "loops" : "closes");
    }
}
