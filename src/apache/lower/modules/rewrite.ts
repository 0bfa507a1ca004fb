import type { Directive } from "../../parse/syntax-tree.js";
import type { RewriteOption, RewriteSettings } from "../../site/rewrite.js";
import { readKeyword, readSwitch } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable, PER_DIRECTORY, SERVER_ONLY } from "../directive-row.js";
import { defineDraft, type Place, stated } from "../place.js";
import { lowerCondition, type PendingCondition } from "../rewrite/lower-condition.js";
import { lowerRule } from "../rewrite/lower-rule.js";

interface Draft {
  readonly settings: RewriteSettings;
  readonly conditions: PendingCondition[];
}

const draftOf = defineDraft(({ scope, run, report }): Draft => {
  const conditions: PendingCondition[] = [];
  run.afterwards.push(() => {
    for (const { directive } of conditions) {
      report(
        lowerDiagnostics["directive-harmless"](directive.span, "RewriteCond", "No RewriteRule follows it."),
      );
    }
  });
  return { settings: (scope.settings.rewrite = { rules: [] }), conditions };
});

function lowerRewriteRule(directive: Directive, place: Place): void {
  const draft = draftOf(place);
  const rule = lowerRule(directive, draft.conditions.splice(0), place);
  if (rule) draft.settings.rules.push(rule);
}

function lowerEngine(directive: Directive, place: Place): void {
  const isOn = readSwitch(argumentAt(directive, 0), place.report);
  if (isOn !== undefined) draftOf(place).settings.engine = stated(isOn, directive);
}

function lowerBase(directive: Directive, place: Place): void {
  const { value, span } = argumentAt(directive, 0);
  if (value.startsWith("/")) draftOf(place).settings.base = stated(value, directive);
  else place.report(lowerDiagnostics["argument-invalid"](span, value, 'a URL path that begins with "/"'));
}

/** `null` is an option that changes nothing for the requests that a target accepts. */
const OPTIONS: Readonly<Record<string, RewriteOption | null>> = {
  Inherit: "inherit",
  InheritBefore: "inheritBefore",
  InheritDown: "inheritDown",
  InheritDownBefore: "inheritDownBefore",
  IgnoreInherit: "ignoreInherit",
  AllowNoSlash: "allowNoSlash",
  MergeBase: "mergeBase",
  AllowAnyURI: null,
  IgnoreContextInfo: null,
  LegacyPrefixDocRoot: null,
  UnsafePrefixStat: null,
};

function lowerOptions({ args }: Directive, place: Place): void {
  const { settings } = draftOf(place);
  const options = args
    .filter(({ value }) => !/^MaxRedirects=/i.test(value))
    .flatMap((argument) => readKeyword(argument, OPTIONS, "a rewrite option", place.report) ?? []);
  settings.options = new Set([...(settings.options ?? []), ...options]);
}

export const rewriteDirectives: DirectiveTable = {
  RewriteBase: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "The URL folder that relative substitutions start from.",
    lower: lowerBase,
  },
  RewriteCond: {
    contexts: ANYWHERE,
    args: [0, Infinity],
    summary: "Patterns, string and integer comparisons, file tests and expressions; not `-U`.",
    lower: (directive, place) => draftOf(place).conditions.push(lowerCondition(directive, place)),
  },
  RewriteEngine: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Turns rewriting on or off.",
    lower: lowerEngine,
  },
  RewriteMap: {
    contexts: SERVER_ONLY,
    args: [2, 3],
    summary:
      "`txt`, `rnd` and `int` maps. Files are read when converting, so convert again after changing one.",
    // `readAhead` has read it, since a rule may come before its map.
    lower: () => undefined,
  },
  RewriteOptions: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    wordsAreChecked: true,
    summary: "How rules are inherited between folders.",
    lower: lowerOptions,
  },
  RewriteRule: {
    contexts: ANYWHERE,
    args: [0, Infinity],
    summary: "Rewrites, redirects, proxies or refuses a request, with every flag.",
    lower: lowerRewriteRule,
  },
};
