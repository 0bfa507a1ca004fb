import { valueKey, type HeaderChange, type Prover } from "../../../src/built-in.js";
import type { Edge } from "../edge.js";
import type { Rule, RulesDocument } from "./document.js";
import { hostGuard } from "./host-guards.js";
import { placeAnswers } from "./place-answers.js";
import { HeaderRules } from "./place-headers.js";
import { placeLifetimes } from "./place-lifetimes.js";
import { placeRewrites } from "./place-rewrites.js";
import type { Plan } from "./plans.js";
import { RuleList } from "./rule-list.js";
import { emptyZone, type Outcome } from "./zone.js";

/** A string, which stays as it is, or a field of the URL. */
const STRING_OR_URL_FIELD = /r"[^"]*"|"(?:\\.|[^"\\])*"|(?<!raw\.)http\.request\.uri/g;

const onClientsUrl = (rule: Rule): Rule => ({
  ...rule,
  expression: rule.expression.replace(STRING_OR_URL_FIELD, (found) =>
    found.endsWith('"') ? found : `raw.${found}`,
  ),
});

const effectOf = (change: HeaderChange): string =>
  valueKey([change.name, change.kind, "value" in change && change.value]);

/** All the rules that one plan has room for. */
export function fillZone(
  edges: readonly Edge[],
  plan: Plan,
  prover: Prover,
): { document: RulesDocument; outcomes: readonly Outcome[] } {
  const zone = emptyZone(plan, prover);
  const hosts = edges.map(({ host }) => host);
  const guarded = edges.map((edge) => ({ edge, guard: hostGuard(edge.host, hosts, prover) }));
  const headers = new HeaderRules(zone);
  const lifetimes = new RuleList(plan, plan.rules);
  for (const { edge, guard } of guarded) {
    const carried = new Set(headers.place(edge, guard).map(effectOf));
    placeAnswers(edge, guard, zone, (change) => carried.has(effectOf(change)));
    placeLifetimes(edge, guard, zone.expresser, lifetimes);
  }
  // Rewrites and headers share one allowance.
  const rewrites = new RuleList(plan, plan.rules - headers.rules().length);
  for (const { edge, guard } of guarded) placeRewrites(edge, guard, zone, rewrites);
  const afterRewrites = (rules: Rule[]): Rule[] => (rewrites.size > 0 ? rules.map(onClientsUrl) : rules);

  const rulesets: RulesDocument["rulesets"] = [
    { phase: "http_request_dynamic_redirect", rules: zone.redirects.rules() },
    { phase: "http_request_transform", rules: rewrites.rules() },
    { phase: "http_request_firewall_custom", rules: zone.blocks.rules() },
    { phase: "http_request_redirect", rules: zone.bulk.rules() },
    { phase: "http_request_cache_settings", rules: afterRewrites(lifetimes.rules()) },
    { phase: "http_response_headers_transform", rules: afterRewrites(headers.rules()) },
  ];
  return {
    document: { rulesets: rulesets.filter(({ rules }) => rules.length > 0), lists: zone.bulk.lists() },
    outcomes: zone.outcomes,
  };
}
