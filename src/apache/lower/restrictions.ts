import {
  all,
  allOf,
  ALWAYS,
  any,
  anyOf,
  type Condition,
  isNever,
  matches,
  NEVER,
  not,
} from "../../flow/condition.js";
import { fact, text } from "../../flow/text.js";
import { undecidedTest } from "../../flow/undecided.js";
import type { Directive } from "../parse/syntax-tree.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Requirement } from "../site/access.js";
import { RULE_MATCH, type RewriteRule } from "../site/rewrite.js";
import type { Redirect, Scope, Settings, Stated } from "../site/site.js";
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

/**
 * The requests that a requirement lets in without a login. It becomes a refusal of the others, because as a
 * requirement it would replace the inherited one, and so could grant.
 */
function passes(requirement: Requirement): Condition {
  const { methods, negated } = requirement;
  if (requirement.kind === "request") {
    return any(not(methods), negated ? not(requirement.grants) : requirement.grants);
  }
  if (!("of" in requirement)) return not(methods);
  const { kind, of } = requirement;
  if (negated) {
    const opposites = of.map((member) => passes({ ...member, negated: !member.negated }));
    return kind === "any" ? allOf(opposites) : anyOf(opposites);
  }
  if (kind === "any") return any(not(methods), ...of.map((member) => all(member.methods, passes(member))));
  return of.every((member) => member.negated) ? not(methods) : allOf(of.map(passes));
}

function refusalsOf(settings: Settings): Stated<Condition>[] {
  const { refusals = [], requirement, hostAccess, rewrite, handler, phpSettings } = settings;
  const found = [...refusals];
  const passed = requirement ? passes(requirement.value) : ALWAYS;
  const { allows = ALWAYS, satisfiesAny = NEVER } = hostAccess?.value ?? {};
  const admitted = any(all(allows, passed), all(satisfiesAny, any(allows, requirement ? passed : NEVER)));
  found.push({ value: not(admitted), origin: (requirement ?? hostAccess)?.origin });
  for (const rule of rewrite?.rules ?? []) {
    if (isRefusal(rule.flags.status)) found.push({ value: ruleHolds(rule), origin: rule.origin });
  }
  // A wrong guess about whether a file runs would either run it or show its source.
  if (handler) found.push({ ...handler, value: ALWAYS });
  const engine = phpSettings?.get("engine");
  if (engine?.value.value === "0") {
    found.push({ ...engine, value: matches(fact("fileName"), regex(PHP_FILE_NAME)) });
  }
  return found.filter(({ value }) => !isNever(value));
}

function restrictionsOf(settings: Settings): Settings {
  const { options, redirects } = settings;
  const kept: Settings = { refusals: refusalsOf(settings) };
  if (options?.indexes?.value === false) kept.options = { indexes: options.indexes };
  if (redirects) kept.redirects = redirects.filter(({ value }) => isRefusal(value.status));
  return kept;
}

/** What would send a request elsewhere, under a test that the plan settles by closing what it may keep back. */
function detoursOf({ redirects = [], rewrite }: Settings): Scope[] {
  const detour = (when: Condition, redirect: Stated<Redirect>): Scope[] =>
    redirect.origin && !isRefusal(redirect.value.status)
      ? [
          {
            selector: { kind: "if", condition: all(undecidedTest(redirect.origin.span), when) },
            settings: { redirects: [redirect] },
            children: [],
          },
        ]
      : [];
  return [
    ...redirects.flatMap((redirect) => detour(ALWAYS, redirect)),
    ...(rewrite?.rules ?? []).flatMap((rule) =>
      rule.substitution
        ? detour(ruleHolds(rule), { value: { status: 302, to: rule.substitution }, origin: rule.origin })
        : [],
    ),
  ];
}

const restrict = (scope: Scope): Scope => ({
  ...scope,
  settings: restrictionsOf(scope.settings),
  children: [...scope.children.map(restrict), ...detoursOf(scope.settings)],
});

/** Applies a section's restrictions, and none of its grants, to requests that it may or may not cover. */
export function lowerRestrictions(section: Directive, condition: Condition, place: Place): void {
  const quiet = { ...place, report: () => undefined, fileOptions: new Map<string, boolean>() };
  const scope = lowerScope(section, { kind: "if", condition }, quiet);
  const { children } = place.scope;
  const index = children.push(scope) - 1;
  place.run.afterwards.push(() => (children[index] = restrict(scope)));
}
