import { ALWAYS, NEVER, all, any, isNever, not, type Condition } from "../../../flow/condition.js";
import type { Step } from "../../../flow/flow.js";
import { variable, type Text } from "../../../flow/text.js";
import { transformAction, transformText } from "../../../flow/transform.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { IN_LOOKUP, NO_LOOKUP } from "../request-kinds.js";
import { PENDING_VIEW, startPending, type Outcome } from "./pending-variables.js";
import type { RuleEffects } from "./rule-effects.js";
import { matchRule } from "./rule-match.js";
import type { RuleSet } from "./rule-sets.js";
import { PendingResults } from "./pending-results.js";
import { branchesOf, isRedirect, type Surroundings } from "./rule-branches.js";
import { raise, RuleJumps } from "./rule-jumps.js";

/** Set by [END], for the rest of the request. */
export const ENDED = ":rewriting_ended";

interface RuleSetOptions {
  readonly effects: RuleEffects;
  /** Collects how pending results must be acted on after the last rule. */
  readonly outcomes: Outcome[];
  /** Whether a rule's rewrite stays pending until after the rules, because something after them may still win. */
  readonly defers: (rule: RewriteRule) => boolean;
  /** Holds unless a rule with [END] has matched. */
  readonly running: Condition;
}

/** Turns one set of rules into steps: for each rule, one step for each way in which it can go. */
export class RuleSteps {
  readonly #steps: Step[] = [];
  readonly #jumps: RuleJumps;
  readonly #around: Surroundings;
  #readsPending = false;

  constructor(
    private readonly context: PlanContext,
    private readonly set: RuleSet,
    private readonly options: RuleSetOptions,
  ) {
    this.#jumps = new RuleJumps(context.prover, set, options.effects);
    const pending = new PendingResults(context, set, options);
    const lastRedirect = set.rules.findLastIndex(({ flags }) => isRedirect(flags.status));
    this.#around = { context, set, pending, defers: options.defers, lastRedirect };
  }

  build(): Step[] {
    for (const [index, rule] of this.set.rules.entries()) this.#add(rule, index);
    return this.#readsPending ? [startPending(this.set), ...this.#steps] : this.#steps;
  }

  #add(rule: RewriteRule, index: number): void {
    const { flags, origin } = rule;
    const { pending } = this.#around;
    const seesPending = pending.areSeenBy(rule, index);
    this.#readsPending ||= seesPending;
    const match = matchRule(rule, this.set, seesPending ? PENDING_VIEW : {});
    const byStatus = flags.status !== undefined && flags.status !== 403 && flags.status !== 410;
    const sparesLookups = byStatus || flags.noSubrequest === true;
    const isInTurn = this.#jumps.notSkipped(index);
    const own = all(
      isInTurn,
      seesPending ? ALWAYS : pending.none(),
      sparesLookups ? NO_LOOKUP : ALWAYS,
      match.when,
    );
    const reached = all(this.set.when, this.options.running, this.#jumps.notStopped(match.when));
    const effects = this.options.effects.record(rule).map((action) => transformAction(action, match.resolve));
    if (flags.end) effects.push(raise(ENDED));
    if (flags.next) this.context.report(planDiagnostics["rewrite-next-limited"](origin.span));

    const fill = (written: Text): Text => this.#beforeFlags(rule, transformText(written, match.resolve));
    const branches = branchesOf(this.#around, { rule, index, match, seesPending }, fill).filter(
      ({ when }) => !isNever(when),
    );
    const jumps =
      (Boolean(flags.skip) || flags.chain === true) &&
      branches.some(({ stays, stopsRules }) => stays && !stopsRules);
    const fired = jumps ? this.#jumps.recall(own, `:matched_line_${origin.span.line}`, index) : undefined;
    for (const branch of branches) {
      const stop = branch.stopsRules
        ? this.#jumps.stop(this.context.prover.simplify(all(own, branch.when)), index)
        : [];
      const actions = [...effects, ...(fired?.actions ?? []), ...stop, ...branch.actions];
      this.#steps.push({ when: all(reached, own, branch.when), actions, origin });
    }
    const happened = fired?.happened ?? NEVER;
    for (let skipped = 1; skipped <= Math.min(flags.skip ?? 0, this.set.rules.length); skipped++) {
      this.#jumps.guard(index + skipped, not(happened));
    }
    // A rule that a lookup passes over has not failed, so its chain goes on.
    if (flags.chain)
      this.#jumps.guard(index + 1, any(happened, sparesLookups ? all(isInTurn, IN_LOOKUP) : NEVER));
  }

  /** Apache fills in a rule's target before its `[E]` flags act, so a variable that both name is copied first. */
  #beforeFlags({ flags, origin }: RewriteRule, substitution: Text): Text {
    if (!flags.environment?.length) return substitution;
    const assigned = new Set(flags.environment.map(({ name }) => name.toLowerCase()));
    return transformText(substitution, {
      part: (part) => {
        if (part.kind !== "variable" || !assigned.has(part.name.toLowerCase())) return undefined;
        const name = `:former_${part.name.toLowerCase()}`;
        this.#steps.push({ when: ALWAYS, actions: [{ kind: "set", name, value: [part] }], origin });
        return variable(name);
      },
    });
  }
}
