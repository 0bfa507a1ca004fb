import { all, allOf, anyOf, ALWAYS, type Condition, matches, not } from "../flow/condition.js";
import { fact, text } from "../flow/text.js";
import type { Directive } from "../parse/syntax-tree.js";
import { regex } from "../pattern/parse-pattern.js";
import { RULE_MATCH, type RewriteRule } from "../site/rewrite.js";
import type { Scope, Settings, Stated } from "../site/site.js";
import { lowerScope, type Place } from "./place.js";
import { PHP_FILE_NAME } from "./stock-scopes.js";

export const isRefusal = (status: number | undefined): boolean => status !== undefined && status >= 400;

/** In `<If>` and `<Files>` no folder is cut off, so a rule's pattern sees the whole path on disk. */
function ruleHolds({ pattern, negated, conditions, origin }: RewriteRule): Condition {
  const match = {
    ...matches(text(fact("diskFile"), fact("pathInfo")), pattern, RULE_MATCH),
    span: origin.span,
  };
  const tests = [negated ? not(match) : match];
  let alternatives: Condition[] = [];
  for (const { test, orNext } of conditions) {
    alternatives.push(test);
    if (orNext) continue;
    tests.push(anyOf(alternatives));
    alternatives = [];
  }
  return allOf(tests);
}

function refusalsOf({
  refusals = [],
  hostAccess,
  rewrite,
  handler,
  phpSettings,
}: Settings): Stated<Condition>[] {
  const found = [...refusals];
  if (hostAccess) {
    const { allows, satisfiesAny } = hostAccess.value;
    found.push({ ...hostAccess, value: all(not(allows), not(satisfiesAny)) });
  }
  for (const rule of rewrite?.rules ?? []) {
    if (isRefusal(rule.flags.status)) found.push({ value: ruleHolds(rule), origin: rule.origin });
  }
  // A wrong guess about whether a file runs would either run it or show its source.
  if (handler) found.push({ ...handler, value: ALWAYS });
  const engine = phpSettings?.get("engine");
  if (engine?.value.value === "0")
    found.push({ ...engine, value: matches(fact("fileName"), regex(PHP_FILE_NAME)) });
  return found;
}

function restrictionsOf(settings: Settings): Settings {
  const { requirement, authType, authName, authUserFile, authGroups, options, redirects } = settings;
  const kept: Settings = {};
  const refusals = refusalsOf(settings);
  if (refusals.length > 0) kept.refusals = refusals;
  if (requirement) {
    Object.assign(kept, { requirement, authMerging: { ...requirement, value: "and" } } satisfies Settings);
    if (authType && authType.value !== "none") kept.authType = authType;
    if (authName) kept.authName = authName;
    if (authUserFile) kept.authUserFile = authUserFile;
    if (authGroups) kept.authGroups = authGroups;
  }
  if (options?.indexes?.value === false) kept.options = { indexes: options.indexes };
  if (redirects) kept.redirects = redirects.filter(({ value }) => isRefusal(value.status));
  return kept;
}

const restrict = (scope: Scope): Scope => ({
  ...scope,
  settings: restrictionsOf(scope.settings),
  children: scope.children.map(restrict),
});

/** Applies a section's restrictions, and none of its grants, to requests that it may or may not cover. */
export function lowerRestrictions(section: Directive, condition: Condition, place: Place): void {
  const quiet = { ...place, report: () => undefined, fileOptions: new Map<string, boolean>() };
  const scope = lowerScope(section, { kind: "if", condition }, quiet);
  const { children } = place.scope;
  const index = children.push(scope) - 1;
  place.run.afterwards.push(() => (children[index] = restrict(scope)));
}
