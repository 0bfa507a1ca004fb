import {
  ALWAYS,
  NEVER,
  all,
  any,
  constant,
  isSet,
  not,
  onDisk,
  type Condition,
} from "../../../flow/condition.js";
import { SAME_QUERY, type Action, type Step } from "../../../flow/flow.js";
import { conditionKey } from "../../../flow/keys.js";
import { fact, text, variable } from "../../../flow/text.js";
import { transformStep } from "../../../flow/transform.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { NO_LOOKUP } from "../request-kinds.js";
import { holdsWhere, optionSetting } from "../sections/sections.js";

/** The extensions that MultiViews is taken to choose from, the preferred one first. */
const VARIANTS = ["html", "htm", "css", "js", "json", "xml", "txt", "pdf", "png", "jpg"];
const VARIANT = ":variant";
const NEGOTIATED = ":negotiated";

const markNegotiated = (value: string): Action => ({ kind: "set", name: NEGOTIATED, value: text(value) });

/** MultiViews finds `page.html` for `/page` before the rules run, so they see a file that exists. */
function planMultiViews({ sections, report }: PlanContext): Step[] {
  const setting = optionSetting(sections, "multiViews");
  const origin = setting.find(({ value }) => value)?.origin;
  if (!origin) return [];
  // Only a file with a media type is a candidate, and `.php` has none until AddType gives it one.
  const hasTypedScripts = sections.some(({ settings }) => settings.extensions?.get("php")?.handler);
  const extensions = hasTypedScripts ? ["php", ...VARIANTS] : VARIANTS;
  report(planDiagnostics["multiviews-extensions"](origin.span, extensions));
  const found = (when: Step["when"], ending: string): Step => ({
    when,
    actions: [{ kind: "set", name: VARIANT, value: text(ending) }],
  });
  const isMissing = not(onDisk("exists", fact("diskFile")));
  const path = text(fact("file"), variable(VARIANT), fact("pathInfo"));
  const hasVariant = (ending: string): Condition => onDisk("file", text(fact("diskFile"), ending));
  const negotiates = all(holdsWhere(setting, constant), NO_LOOKUP, isMissing);
  return [
    { when: NO_LOOKUP, actions: [markNegotiated("")] },
    { ...found(ALWAYS, ""), origin },
    ...extensions.toReversed().map((extension) => found(hasVariant(`.${extension}`), `.${extension}`)),
    {
      when: all(negotiates, isSet(variable(VARIANT))),
      actions: [markNegotiated("1"), { kind: "rewrite", path, query: SAME_QUERY, then: "lookup" }],
      origin,
    },
    {
      when: hasTypedScripts ? NEVER : all(negotiates, hasVariant(".php")),
      actions: [{ kind: "refuse", status: 404 }],
      reason: "MultiViews finds such a script, but cannot choose it without a media type.",
    },
  ];
}

/** The page that MultiViews finds meets all the rules, even those that an index page is spared. */
export function withMultiViews(context: PlanContext, rules: readonly Step[]): readonly Step[] {
  const negotiation = planMultiViews(context);
  if (negotiation.length === 0) return rules;
  const guard = conditionKey(NO_LOOKUP);
  const widen = (test: Condition): Condition | undefined =>
    conditionKey(test) === guard ? any(test, isSet(variable(NEGOTIATED))) : undefined;
  return [...negotiation, ...rules.map((step) => transformStep(step, { test: widen }))];
}
