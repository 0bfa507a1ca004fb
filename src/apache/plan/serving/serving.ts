import {
  ALWAYS,
  all,
  constant,
  isAlways,
  isNever,
  isSet,
  not,
  onDisk,
  type Case,
  type Condition,
} from "../../../flow/condition.js";
import { unescapePath } from "../../../flow/escape.js";
import {
  SAME_QUERY,
  type Handler,
  type Rewrite,
  type Serving,
  type Setting,
  type Step,
} from "../../../flow/flow.js";
import type { Listing } from "../../../flow/response.js";
import { fact, text } from "../../../flow/text.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { headerChanges } from "../response/headers.js";
import { planFolderPages } from "./index-pages.js";
import { planPhpSettings } from "./php-settings.js";
import { SLASHLESS_FOLDER } from "../request-kinds.js";
import { holdsWhere, optionSetting, settingOf, statements } from "../sections/sections.js";

const DEFAULT_BODY_LIMIT = 1024 ** 3;

const isScript = (handler: Setting<Handler>): Condition =>
  holdsWhere(handler, ({ kind }) => constant(kind === "php"));

export const addsSlash = ({ sections }: PlanContext): Condition =>
  holdsWhere(
    settingOf(sections, ({ directorySlash }) => directorySlash, true),
    constant,
  );

function planFallback({ sections }: PlanContext, handler: Setting<Handler>): Setting<Rewrite | null> {
  const stated = settingOf(sections, ({ fallbackResource }) => fallbackResource, null);
  if (stated.every(({ value }) => value === null)) return [{ when: ALWAYS, value: null }];
  const cases = statements(sections, ({ fallbackResource }) => fallbackResource).map(
    ({ section, ...entry }) => {
      if (entry.value === null) return { ...entry, value: null };
      const [path = "", query] = entry.value.split(/\?(.*)/);
      const value: Rewrite = {
        kind: "rewrite",
        path: text(path.startsWith("/") ? "" : section.folder, unescapePath(path)),
        query: query === undefined ? SAME_QUERY : { added: text(query), keepsOld: false },
        then: "lookup",
      };
      return { ...entry, value };
    },
  );
  // A missing script is its handler's business, and stays a 404.
  const rest = cases.some(({ when }) => isAlways(when)) ? [] : [{ when: ALWAYS, value: null }];
  return [{ when: isScript(handler), value: null }, ...cases, ...rest];
}

function planListing({ sections }: PlanContext): Setting<Listing | null> {
  const looks = settingOf(sections, ({ listing }) => listing, { exactSizes: true });
  return optionSetting(sections, "indexes").flatMap((entry): Case<Listing | null>[] =>
    entry.value
      ? looks.map(({ when, value }) => ({ ...entry, when: all(entry.when, when), value }))
      : [{ ...entry, value: null }],
  );
}

function planLinks({ sections }: PlanContext): Serving["links"] {
  const owned = optionSetting(sections, "symLinksIfOwnerMatch");
  return optionSetting(sections, "followSymLinks").flatMap((entry): Serving["links"] =>
    entry.value
      ? [{ ...entry, value: "all" }]
      : owned.map(({ when, value }) => ({
          ...entry,
          when: all(entry.when, when),
          value: value ? "owned" : "none",
        })),
  );
}

export function planServing(
  context: PlanContext,
  handler: Setting<Handler>,
  steps: readonly Step[],
): Omit<Serving, "alias" | "environment"> {
  const { sections } = context;
  return {
    handler,
    fallback: planFallback(context, handler),
    ...planFolderPages(context, steps, planListing(context)),
    links: planLinks(context),
    bodyLimit: settingOf(sections, ({ bodyLimit }) => bodyLimit, DEFAULT_BODY_LIMIT),
    phpSettings: planPhpSettings(sections, handler),
    requestHeaders: headerChanges(sections, ({ requestHeaders }) => requestHeaders),
  };
}

/** Where `DirectorySlash` and `AcceptPathInfo` depart from what serving does by itself. */
export function planServingSteps(context: PlanContext, handler: Setting<Handler>): Step[] {
  const { sections, prover, report } = context;
  const steps: Step[] = [];
  const slashOff = statements(sections, ({ directorySlash }) => directorySlash).find(({ value }) => !value);
  if (slashOff?.origin) {
    const when = all(not(addsSlash(context)), SLASHLESS_FOLDER);
    steps.push({ when, actions: [{ kind: "refuse", status: 403 }], origin: slashOff.origin });
    if (prover.canHold(all(when, holdsWhere(optionSetting(sections, "indexes"), constant)))) {
      report(planDiagnostics["listing-without-slash"](slashOff.origin.span));
    }
  }
  const pathInfo = statements(sections, ({ acceptPathInfo }) => acceptPathInfo);
  for (const wanted of ["off", "on"] as const) {
    const applies = holdsWhere(pathInfo, (value) => constant(value === wanted));
    if (isNever(applies)) continue;
    const script = isScript(handler);
    const origin = pathInfo.find(({ value }) => value === wanted)?.origin;
    const when = all(applies, isSet(fact("pathInfo")), onDisk("file", fact("diskFile")));
    steps.push(
      wanted === "off"
        ? { when: all(when, script), actions: [{ kind: "refuse", status: 404 }], origin }
        : {
            when: all(when, not(script)),
            actions: [{ kind: "rewrite", path: fact("file"), query: SAME_QUERY, then: "serve" }],
            origin,
          },
    );
  }
  return steps;
}
