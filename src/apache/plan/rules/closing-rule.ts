import { areStable, isCapture, readByText } from "../../../flow/inspect.js";
import type { Prover } from "../../../flow/prove/prover.js";
import type { RewriteRule, RuleFlags } from "../../site/rewrite.js";
import type { RuleSet } from "./rule-sets.js";

const hasOnly = ({ flags }: RewriteRule, ...names: (keyof RuleFlags)[]): boolean =>
  Object.entries(flags).every(([name, value]) => !value || names.some((allowed) => allowed === name));

/** Whether the rule does nothing but give variables the same values, whatever path it sees. */
function onlyAssigns({ languages }: Prover, rule: RewriteRule): boolean {
  const reads = (rule.flags.environment ?? []).flatMap(({ value }) => readByText(value ?? []));
  return (
    !rule.substitution &&
    !rule.negated &&
    rule.conditions.length === 0 &&
    hasOnly(rule, "environment", "last") &&
    areStable(reads) &&
    !reads.some(isCapture) &&
    languages.matching(rule.pattern).under === languages.everything
  );
}

/** Before a last rule that only sets variables, a rewrite can set them itself and be last, so its result never waits. */
export function foldClosingRule(prover: Prover, set: RuleSet): RuleSet {
  const [rewrite, closing] = set.rules.slice(-2);
  if (
    set.isServer ||
    !rewrite?.substitution ||
    !closing ||
    !hasOnly(rewrite, "environment", "queryAppend", "queryDiscard", "discardPathInfo") ||
    !onlyAssigns(prover, closing)
  )
    return set;
  const environment = [rewrite, closing].flatMap(({ flags }) => flags.environment ?? []);
  return {
    ...set,
    rules: set.rules.with(-2, { ...rewrite, flags: { ...rewrite.flags, environment, last: true } }),
  };
}
