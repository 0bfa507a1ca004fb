import type { Span } from "../../../diagnostics/diagnostic.js";
import { ALWAYS, isEmpty, type Condition } from "../../../flow/condition.js";
import type { Action } from "../../../flow/flow.js";
import { conditionReads, isCapture } from "../../../flow/inspect.js";
import type { Language } from "../../../regex/languages/languages.js";
import { fact, leadingLiteral, text, variable, type Text } from "../../../flow/text.js";
import { possiblePaths, possibleValues } from "../../../flow/prove/text-values.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { PlanContext } from "../context.js";
import {
  canSee,
  PENDING_PATH_INFO,
  setPending,
  TARGET,
  TARGET_STATUS,
  type PendingResult,
  type Outcome,
} from "./pending-variables.js";
import type { RuleEffects } from "./rule-effects.js";
import type { RuleMatch } from "./rule-match.js";
import type { RuleSet } from "./rule-sets.js";
import { RulesByPrefix } from "./rules-by-prefix.js";
import type { Destination } from "./substitution.js";

/** A rule that can match anywhere in a path must be compared with the result of each rule before it. */
const MOST_COMPARISONS = 200_000;

/** A rule, with what is known of it when its turn comes. */
export interface RuleInTurn {
  readonly rule: RewriteRule;
  readonly index: number;
  readonly match: RuleMatch;
  /** Whether it can match the result of a rule before it. */
  readonly seesPending: boolean;
}

/** Knows which results of rules without [L] are pending, and which later rules of the set can match them. */
export class PendingResults {
  readonly #all: PendingResult[] = [];
  /** The results that start as the rule at each place does. */
  readonly #byRule = new Map<number, PendingResult[]>();
  readonly #byPrefix: RulesByPrefix;
  /** The rules that refuse, or may lead to one that does, with their places. */
  readonly #guards: readonly (readonly [number, RewriteRule])[];
  #budget = MOST_COMPARISONS;
  #hasRedirect = false;

  constructor(
    private readonly context: PlanContext,
    private readonly set: RuleSet,
    private readonly options: { readonly effects: RuleEffects; readonly outcomes: Outcome[] },
  ) {
    this.#byPrefix = new RulesByPrefix(set.rules);
    this.#guards = [...set.rules.entries()].filter(
      ([, { flags }]) => (flags.status ?? 0) >= 400 || flags.chain,
    );
  }

  /** Holds when no rule so far has left a result. */
  none(): Condition {
    return this.#all.length > 0 ? isEmpty(variable(TARGET)) : ALWAYS;
  }

  areSeenBy(rule: RewriteRule, index: number): boolean {
    return this.#candidates(index).some((result) => this.#maySee(rule, result));
  }

  /** The line of a pending redirect that this rule can match. */
  redirectSeenBy(rule: RewriteRule, index: number): Span | undefined {
    if (!this.#hasRedirect) return undefined;
    return this.#candidates(index).find((result) => result.redirectAt && this.#maySee(rule, result))
      ?.redirectAt;
  }

  /** Once the budget is spent, each result is kept and each rule looks at it, which is longer and as right. */
  #maySee(rule: RewriteRule, result: PendingResult): boolean {
    return --this.#budget < 0 || canSee(this.context.prover, rule, result);
  }

  #candidates(index: number): readonly PendingResult[] {
    return this.#byPrefix.isOpen(index) ? this.#all : (this.#byRule.get(index) ?? []);
  }

  /** Apache appends the path info to a result again. Only a refusal that this could set off is taken to rely on it. */
  #needsTail(index: number, fitting: readonly number[], bare: Language, when: Condition): boolean {
    const { prover, assumptions } = this.context;
    if (!assumptions) return true;
    const { languages } = prover;
    const tailed = (results: Language): Language => languages.concat(results, prover.shape("^/"));
    const isSwayed = ({ pattern, negated }: RewriteRule): boolean => {
      const { over, under } = languages.matching(pattern);
      const [may, must] = negated ? [languages.not(under), languages.not(over)] : [over, under];
      return --this.#budget < 0 || prover.overlap(tailed(languages.and(bare, languages.not(must))), may);
    };
    const readsMatch = ({ conditions }: RewriteRule): boolean =>
      conditions.some(({ test }) => conditionReads(test, isCapture));
    if (this.#guards.some(([at, later]) => at > index && (readsMatch(later) || isSwayed(later)))) return true;
    const seesTail = (at: number): boolean => {
      const later = this.set.rules[at];
      return later !== undefined && this.#maySee(later, { seen: tailed(bare), when });
    };
    if (this.#byPrefix.someOpenAfter(index, seesTail) || fitting.some(seesTail))
      assumptions.state({ code: "no-path-info", covers: when });
    return false;
  }

  /** A rule without [L] whose result no later rule can match is as good as last. */
  keepIfSeen(
    { rule, index, match, seesPending }: RuleInTurn,
    to: Destination,
    outcome: Outcome,
  ): Action[] | undefined {
    const { prover } = this.context;
    const { languages } = prover;
    const fitting = this.#byPrefix.fitting(leadingLiteral(to.seen)).filter((at) => at > index);
    if (fitting.length === 0 && !this.#byPrefix.someOpenAfter(index, () => true)) return undefined;
    const deeper = languages.concat(languages.string(this.set.folder), prover.shape("/"));
    const bare = possibleValues(prover, to.seen, match.when);
    const mayHaveTail =
      !rule.flags.discardPathInfo &&
      !this.set.isServer &&
      (seesPending || prover.overlap(possiblePaths(prover, match.when), deeper));
    const hasTail = mayHaveTail && this.#needsTail(index, fitting, bare, match.when);
    const seen = hasTail ? languages.concat(bare, prover.shape("^(?:/|$)")) : bare;
    const result = {
      seen,
      when: match.when,
      redirectAt: outcome.status === undefined ? undefined : rule.origin.span,
    };
    const sees = (at: number): boolean => {
      const later = this.set.rules[at];
      return at > index && later !== undefined && this.#maySee(later, result);
    };
    if (!fitting.some(sees) && !this.#byPrefix.someOpenAfter(index, sees)) return undefined;
    for (const at of fitting) {
      if (this.#byRule.has(at)) this.#byRule.get(at)?.push(result);
      else this.#byRule.set(at, [result]);
    }
    this.#all.push(result);
    this.#hasRedirect ||= result.redirectAt !== undefined;
    return this.keep(rule, to, hasTail ? PENDING_PATH_INFO : [], outcome);
  }

  keep(rule: RewriteRule, to: Destination, tail: Text, outcome: Outcome): Action[] {
    this.options.outcomes.push(outcome);
    this.options.effects.perPass.add(TARGET).add(TARGET_STATUS);
    const isFile = to.isRelative && outcome.status === undefined;
    const values = {
      target: to.url,
      subject: text(to.seen, tail),
      filename: isFile ? text(fact("documentRoot"), to.url) : to.seen,
      discardsPathInfo: rule.flags.discardPathInfo === true,
    };
    return setPending(values, to.query, outcome);
  }
}
