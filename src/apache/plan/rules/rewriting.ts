import {
  ALWAYS,
  all,
  anyOf,
  constant,
  isEmpty,
  isNever,
  not,
  type Condition,
} from "../../../flow/condition.js";
import type { Action, Step } from "../../../flow/flow.js";
import { splitAt, variable } from "../../../flow/text.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { OptionName } from "../../site/site.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { IN_LOOKUP } from "../request-kinds.js";
import { foldClosingRule } from "./closing-rule.js";
import { actOnPending, type Outcome } from "./pending-variables.js";
import { withRedirects } from "./redirect-order.js";
import type { RuleEffects } from "./rule-effects.js";
import { ruleSets, type RuleSet } from "./rule-sets.js";
import { ENDED, RuleSteps } from "./rule-steps.js";
import { holdsWhere, statements, touching } from "../sections/sections.js";

/** mod_rewrite refuses to work where symbolic links are forbidden. */
function linkRefusal({ sections }: PlanContext, set: RuleSet): Step[] {
  const allows = (name: OptionName): Condition =>
    holdsWhere(
      statements(touching(sections, set.folder), ({ options }) => options?.[name]),
      constant,
    );
  const when = all(set.when, not(allows("followSymLinks")), not(allows("symLinksIfOwnerMatch")));
  const reason = "Apache refuses to rewrite where Options allows no symbolic links.";
  return isNever(when) ? [] : [{ when, actions: [{ kind: "refuse", status: 403 }], reason }];
}

/** Whether a rule with [END] can leave the request at a folder, whose index page is then looked up. */
function canEndAtFolder(
  { prover }: PlanContext,
  { flags, substitution, pattern, negated }: RewriteRule,
): boolean {
  if (!flags.end || flags.status !== undefined) return false;
  if (!substitution)
    return negated || prover.overlap(prover.languages.matching(pattern).over, prover.shape("^$|/$"));
  const [path] = splitAt(substitution, "?") ?? [substitution];
  const last = path.at(-1);
  const namesScript = path.some((part) => part.kind === "literal" && part.text.includes(".php"));
  return !namesScript && (last?.kind !== "literal" || last.text.endsWith("/"));
}

/** [END] holds for the request, but not for the lookup of its index page. */
function whileRunning(context: PlanContext, sets: readonly RuleSet[]): Condition {
  if (!context.canEnd) return ALWAYS;
  const looksUp = sets.some(({ rules }) => rules.some((rule) => canEndAtFolder(context, rule)));
  return anyOf([isEmpty(variable(ENDED)), ...(looksUp ? [IN_LOOKUP] : [])]);
}

export function planRules(
  context: PlanContext,
  sets: readonly RuleSet[],
  effects: RuleEffects,
  defers: (rule: RewriteRule) => boolean = () => false,
): Step[] {
  const outcomes: Outcome[] = [];
  const options = { effects, outcomes, defers, running: whileRunning(context, sets) };
  const steps = sets.flatMap((set): Step[] => {
    const origin = set.rules[0]?.origin;
    if (set.isUnplaced && origin) {
      context.report(planDiagnostics["rules-without-folder"](origin.span));
      return [{ when: set.when, actions: [{ kind: "refuse", status: 403 }], origin }];
    }
    return [
      ...(set.isServer ? [] : linkRefusal(context, set)),
      ...new RuleSteps(context, set, options).build(),
    ];
  });
  const resets = [...effects.perPass].map((name): Action => ({ kind: "set", name, value: [] }));
  // What the server's rules chose for the response must outlast the start of the folders' rules.
  effects.perPass.clear();
  return [{ when: ALWAYS, actions: resets }, ...steps, ...actOnPending(outcomes)];
}

/** The steps of mod_rewrite and mod_alias, in an order that gives Apache's result. */
export function planRewriting(
  context: PlanContext,
  redirects: readonly Step[],
  effects: RuleEffects,
): Step[] {
  const sets = ruleSets(context.sections).map((set) =>
    context.assumptions ? foldClosingRule(context.prover, set) : set,
  );
  const plain = withRedirects(context, planRules(context, sets, effects), redirects);
  if ("steps" in plain) return plain.steps;
  const someWait = planRules(context, sets, effects, ({ origin }) => plain.contested.has(origin));
  const local = withRedirects(context, someWait, redirects);
  if ("steps" in local) return local.steps;
  const allWait = planRules(context, sets, effects, () => true);
  return [...allWait.slice(0, -1), ...redirects, ...allWait.slice(-1)];
}
