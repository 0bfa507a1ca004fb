import {
  ALWAYS,
  all,
  allOf,
  anyOf,
  constant,
  isNever,
  matches,
  not,
  type Case,
  type Condition,
} from "../../../flow/condition.js";
import type { Handler, Setting, Step } from "../../../flow/flow.js";
import { isProgram } from "../../../flow/programs.js";
import { fact } from "../../../flow/text.js";
import { literal } from "../../../regex/build-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { Handler as SiteHandler } from "../../site/site.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { extensionCases, hasExtension, LAST } from "../extensions.js";
import type { UrlSpace } from "../sections/mounts.js";
import { phpStatements } from "./php-settings.js";
import { holdsWhere, optionSetting, statements } from "../sections/sections.js";

const FILE: Handler = { kind: "file" };
const CLOSED: Handler = { kind: "closed" };
const NAMED_AS_PHP = matches(fact("fileName"), regex("[^/]\\.php$"));

function handlerFor({ php, cgi }: PlanContext, handler: SiteHandler | null): Handler {
  if (handler?.kind === "cgi") return { kind: "php", address: cgi, isCgi: true };
  if (handler?.kind === "php")
    return handler.address === undefined
      ? { kind: "php", address: php }
      : { kind: "php", address: handler.address, isNamed: true };
  if (handler?.kind === "status") return { kind: "closed", isStatusPage: true };
  return handler?.kind === "untranslatable" ? CLOSED : FILE;
}

function byExtension(context: PlanContext): Case<Handler>[] {
  const cases = extensionCases(context.sections, ({ handler }) => handler, LAST);
  // Apache would run `upload.php.jpg` too. That is a hole and no feature, so such a name is only kept unread.
  const inner = cases
    .filter(({ value }) => handlerFor(context, value).kind !== "file")
    .map(({ section, extensions, origin }) => ({
      when: all(section.when, hasExtension(extensions, literal("."))),
      value: CLOSED,
      origin,
    }));
  return [
    ...cases.map(({ when, value, origin }) => ({ when, value: handlerFor(context, value), origin })),
    ...inner,
  ];
}

/** Apache refuses a program that neither `ScriptAlias` nor `Options ExecCGI` lets run. */
function whereAllowed(
  { sections, prover }: PlanContext,
  entry: Case<Handler>,
  aliased: Condition,
): Case<Handler>[] {
  if (!isProgram(entry.value)) return [entry];
  const allowed = anyOf([aliased, holdsWhere(optionSetting(sections, "execCgi"), constant)]);
  if (prover.implies(entry.when, allowed)) return [entry];
  return [
    { ...entry, when: prover.simplify(all(entry.when, allowed)) },
    { ...entry, when: prover.simplify(all(entry.when, not(aliased))), value: CLOSED },
  ];
}

/** Keeps only the cases that some request reaches. */
function reachable<Value>({ prover }: PlanContext, cases: Setting<Value>, within: Condition): Case<Value>[] {
  const kept: Case<Value>[] = [];
  for (const entry of cases) {
    const earlier = allOf(kept.map(({ when }) => not(when)));
    if (entry.when === ALWAYS || prover.canHold(all(entry.when, within, earlier))) kept.push(entry);
    if (entry.when === ALWAYS) break;
  }
  return kept;
}

export function planHandlers(
  context: PlanContext,
  forced: Setting<SiteHandler>,
  access: readonly Step[],
  programs: UrlSpace["programs"],
): Setting<Handler> {
  const { sections, report } = context;
  const inherited: Case<Handler>[] = [
    ...byExtension(context),
    ...programs.map((entry) => ({ ...entry, value: handlerFor(context, { kind: "cgi" }) })),
    { when: ALWAYS, value: FILE },
  ];
  const chosen = [...forced, ...statements(sections, ({ handler }) => handler)].flatMap(
    ({ when, value, origin }) =>
      value.kind === "none"
        ? inherited.map((entry) => ({ ...entry, when: all(when, entry.when), origin }))
        : [{ when, value: handlerFor(context, value), origin }],
  );
  const engines = phpStatements(sections, "engine");
  const isOff = ({ value }: { value: string }): boolean => /^(?:0|off|false|no|)$/i.test(value);
  const engineOff = holdsWhere(engines, (engine) => constant(isOff(engine)));

  // Apache sends a script that it does not run as text. That is never carried over.
  const sources = new Set<Case<Handler>>();
  const unread = (entry: Case<Handler>): Case<Handler>[] => {
    if (entry.value.kind === "closed" || isProgram(entry.value)) return [entry];
    const isPhp = entry.value.kind === "php";
    const when = all(entry.when, isPhp ? engineOff : NAMED_AS_PHP);
    const origin = isPhp ? engines.find(({ value }) => isOff(value))?.origin : entry.origin;
    const closed = { when, value: CLOSED, origin };
    sources.add(closed);
    return isNever(when) ? [entry] : [closed, entry];
  };
  const refusals = access.filter(({ actions }) => actions[0]?.kind === "refuse");
  const aliased = anyOf(programs.map(({ when }) => when));
  const allowed = [...chosen, ...inherited].flatMap((entry) => whereAllowed(context, entry, aliased));
  const cases = reachable(context, allowed.flatMap(unread), ALWAYS);
  const open =
    sources.size > 0 ? reachable(context, cases, allOf(refusals.map(({ when }) => not(when)))) : [];
  for (const entry of open) {
    if (sources.has(entry) && entry.origin)
      report(planDiagnostics["script-source-withheld"](entry.origin.span));
  }
  return cases;
}
