import type { Action, Step } from "../../../flow/flow.js";
import { hasFact, readByText, testsOf } from "../../../flow/inspect.js";
import type { Text } from "../../../flow/text.js";
import { possibleValues } from "../../../flow/prove/text-values.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";

/** What Apache escapes or decodes of an action's target. */
function recoded(action: Action | undefined): Text {
  if (action?.kind === "rewrite") return action.path;
  if (action?.kind !== "redirect" || action.escapes === "nothing") return [];
  return [...action.url, ...(action.escapes === "path" ? [] : action.query.added)];
}

/** The query and the request line are still encoded, and no target can encode or decode a piece of them. */
export function reportEncodedCaptures({ prover, report }: PlanContext, rules: readonly Step[]): void {
  for (const { when, actions, origin } of rules) {
    const action = actions.at(-1);
    const isEncoded = readByText(recoded(action)).some(
      (part) =>
        part.kind === "capture" &&
        testsOf(when).some(
          (test) =>
            test.kind === "matches" &&
            test.binds === part.match &&
            hasFact(readByText(test.subject), "query", "requestLine"),
        ) &&
        prover.overlap(possibleValues(prover, [part], when), prover.shape("%")),
    );
    if (isEncoded && origin)
      report(planDiagnostics["capture-stays-encoded"](origin.span, action?.kind === "redirect"));
  }
}
