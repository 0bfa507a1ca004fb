import { placeOf, startOfInput, type Prover, type Span, type TargetContext } from "../../../src/built-in.js";
import type { Edge } from "../edge.js";
import { rulesDiagnostics } from "./diagnostics.js";
import type { RulesDocument } from "./document.js";
import { fillZone } from "./fill-zone.js";
import { PLANS } from "./plans.js";
import type { Outcome } from "./zone.js";

export { printRules } from "./document.js";
export { printTerraform } from "./print-terraform.js";

const movedIn = (outcomes: readonly Outcome[]): Map<string, Span> =>
  new Map(outcomes.flatMap(({ span, hasMoved }) => (span && hasMoved ? [[placeOf(span), span]] : [])));

/** Builds the rules for the chosen plan, and reports what would take the rest. */
export function buildRules(
  edges: readonly Edge[],
  context: TargetContext,
  prover: Prover,
): { document: RulesDocument; moved: Span[] } {
  const plan = PLANS[context.options.plan];
  const { document, outcomes } = fillZone(edges, plan, prover);
  const moved = movedIn(outcomes);
  const left = new Map(
    outcomes.flatMap(({ span, what }) =>
      span && !moved.has(placeOf(span)) ? [[placeOf(span), { span, what }]] : [],
    ),
  );

  const cut: Span[] = [];
  for (const [name, larger] of Object.entries(PLANS)) {
    if (left.size === 0 || larger.rules <= plan.rules) continue;
    const taken = movedIn(fillZone(edges, larger, prover).outcomes);
    for (const [line, { span, what }] of left) {
      if (!taken.has(line)) continue;
      context.report(rulesDiagnostics["cloudflare-needs-plan"](span, what, name));
      cut.push(span);
      left.delete(line);
    }
  }
  for (const { span, what } of left.values())
    context.report(rulesDiagnostics["cloudflare-needs-worker"](span, what));
  if (cut[0]) context.report(rulesDiagnostics["cloudflare-plan-limit"](cut[0], plan.title, cut.length));
  const nameless = outcomes.find(({ lacksNames }) => lacksNames);
  if (nameless)
    context.report(rulesDiagnostics["cloudflare-needs-names"](nameless.span ?? startOfInput(context)));
  return { document, moved: [...moved.values()] };
}
