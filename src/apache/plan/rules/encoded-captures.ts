import { all, matches } from "../../../flow/condition.js";
import type { Action, Step } from "../../../flow/flow.js";
import { hasFact, readByText, testsOf } from "../../../flow/inspect.js";
import { fact, type Text } from "../../../flow/text.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { possibleValues } from "../../../flow/prove/text-values.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { reportUnusual } from "../own-requests/unusual.js";

const HAS_ESCAPE = matches(fact("requestLine"), regex("%"));

/** What Apache escapes or decodes of an action's target. */
function recoded(action: Action | undefined): Text {
  if (action?.kind === "rewrite") return action.path;
  if (action?.kind !== "redirect" || action.escapes === "nothing") return [];
  return [...action.url, ...(action.escapes === "path" ? [] : action.query.added)];
}

/** The query and the request line are still encoded, and no target can encode or decode a piece of them. */
export function reportEncodedCaptures(context: PlanContext, rules: readonly Step[]): void {
  const { prover, report } = context;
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
    if (!isEncoded || !origin) continue;
    // A URL that Apache escapes twice leads nowhere, so no site relies on it.
    if (action?.kind === "redirect")
      reportUnusual(context, planDiagnostics["capture-stays-encoded"](origin.span, true), {
        code: "escaped-once",
        covers: all(when, HAS_ESCAPE),
      });
    else report(planDiagnostics["capture-stays-encoded"](origin.span, false));
  }
}
