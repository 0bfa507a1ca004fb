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
import { changesQuery, rewriteOf, type Action, type Step } from "../../../flow/flow.js";
import { splitAt, variable } from "../../../flow/text.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { OptionName } from "../../site/site.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { IN_LOOKUP } from "../request-kinds.js";
import { actOnPending, type Outcome } from "./pending-variables.js";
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
  defers: boolean,
  effects: RuleEffects,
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

/**
 * `Redirect` runs after the rules, on the original path, and wins over a rewrite but not over a rule's own
 * answer. This finds a place among the rules that gives the same result, or -1.
 */
function placeForRedirects(
  { prover }: PlanContext,
  rules: readonly Step[],
  redirects: readonly Step[],
): number {
  const redirected = anyOf(redirects.map(({ when }) => when));
  const competes = ({ when }: Step): boolean => prover.canHold(all(when, redirected));
  const first = rules.findIndex((step) => rewriteOf(step) && competes(step));
  if (first < 0) return rules.length;
  const isSeen = (action: Action): boolean =>
    action.kind === "rewrite" ? changesQuery(action.query) : action.kind !== "set";
  return rules.slice(first).some((step) => step.actions.some(isSeen) && competes(step)) ? -1 : first;
}

/** The steps of mod_rewrite and mod_alias, in an order that gives Apache's result. */
export function planRewriting(
  context: PlanContext,
  redirects: readonly Step[],
  effects: RuleEffects,
): Step[] {
  const sets = ruleSets(context.sections);
  let steps = planRules(context, sets, false, effects);
  let place = placeForRedirects(context, steps, redirects);
  if (place < 0) {
    steps = planRules(context, sets, true, effects);
    place = steps.length - 1;
  }
  return [...steps.slice(0, place), ...redirects, ...steps.slice(place)];
}
