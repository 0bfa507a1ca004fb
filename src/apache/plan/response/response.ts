import {
  ALWAYS,
  all,
  constant,
  isAlways,
  isNever,
  matches,
  not,
  type Case,
} from "../../../flow/condition.js";
import { unescapePath } from "../../../flow/escape.js";
import type { ErrorPage, Lifetime, Response, Setting, Substitutions } from "../../../flow/flow.js";
import { variablesIn } from "../../../flow/inspect.js";
import { fact, splitAt } from "../../../flow/text.js";
import { exactly, startingWith } from "../../../regex/build-pattern.js";
import type { ErrorDocument } from "../../site/site.js";
import { planSkipsCompression } from "./compression.js";
import { extensionHeaders, planCharset, planForcedType, planMediaTypes } from "./content-types.js";
import type { PlanContext } from "../context.js";
import { headerChanges, readByAlwaysHeaders } from "./headers.js";
import { planIncludedTypes } from "./includes.js";
import type { RuleEffects } from "../rules/rule-effects.js";
import { holdsWhere, isAbove, settingOf, statements, touching } from "../sections/sections.js";
import { escapeLiterals } from "../../../flow/url-text.js";

function errorPage(document: ErrorDocument): ErrorPage {
  switch (document.kind) {
    case "path": {
      const [path, query] = splitAt(document.value, "?") ?? [document.value, []];
      return { kind: "page", path: escapeLiterals(path, unescapePath), query };
    }
    case "url":
      return { kind: "redirect", url: document.value };
    case "text":
      return { kind: "text", body: document.value };
    case "default":
      return document;
  }
}

function planErrorPages({ sections }: PlanContext): Response["errorPages"] {
  const statuses = new Set(sections.flatMap(({ settings }) => [...(settings.errorDocuments?.keys() ?? [])]));
  return [...statuses].map((status) => {
    const documents = settingOf(sections, ({ errorDocuments }) => errorDocuments?.get(status), {
      kind: "default",
    });
    return { status, page: documents.map((entry) => ({ ...entry, value: errorPage(entry.value) })) };
  });
}

function planLifetime({ sections }: PlanContext): Setting<Lifetime | null> {
  const active = holdsWhere(
    statements(sections, ({ expiresActive }) => expiresActive),
    constant,
  );
  if (isNever(active)) return [{ when: ALWAYS, value: null }];
  const byType = (wildcards: boolean): Case<Lifetime>[] =>
    sections.toReversed().flatMap(({ when, settings }) =>
      [...(settings.expiresByType ?? [])]
        .filter(([type]) => type.endsWith("/*") === wildcards)
        .map(([type, { value, origin }]) => {
          const pattern = wildcards ? startingWith(type.slice(0, -1)) : exactly(type);
          return { when: all(when, matches(fact("contentType"), pattern)), value, origin };
        }),
    );
  const inactive = isAlways(active) ? [] : [{ when: not(active), value: null }];
  const defaults = settingOf<Lifetime | null>(sections, ({ expiresDefault }) => expiresDefault, null);
  return [...inactive, ...byType(false), ...byType(true), ...defaults];
}

function planSubstitutions({ sections }: PlanContext): Setting<Substitutions | null> {
  return settingOf<Substitutions | null>(
    sections,
    ({ substitutions, substitutedTypes }, section) => {
      const origin = (substitutions ?? substitutedTypes)?.[0]?.origin;
      if (!origin) return undefined;
      const above = touching(sections, section.folder).filter(
        (other) => other === section || isAbove(other, section),
      );
      const types = above.flatMap(({ settings }) =>
        (settings.substitutedTypes ?? []).flatMap(({ value }) => value),
      );
      const changes = above
        .toReversed()
        .flatMap(({ settings }) => (settings.substitutions ?? []).map(({ value }) => value));
      return {
        value: types.length > 0 && changes.length > 0 ? { types: [...new Set(types)], changes } : null,
        origin,
      };
    },
    null,
  );
}

/** The variables that a redirect's headers read, in lower case. */
export function shownOnRedirects({ sections }: PlanContext, effects: RuleEffects): Set<string> {
  const changes = [...effects.headers, ...headerChanges(sections, ({ responseHeaders }) => responseHeaders)];
  return new Set([...variablesIn(readByAlwaysHeaders(changes))].map((name) => name.toLowerCase()));
}

export function planResponse(context: PlanContext, effects: RuleEffects): Response {
  const { sections } = context;
  const compressed = sections.flatMap(({ settings }) =>
    (settings.compressedTypes ?? []).flatMap(({ value }) => value),
  );
  return {
    errorPages: planErrorPages(context),
    mediaTypes: planMediaTypes(context),
    forcedType: planForcedType(context, effects.types),
    charset: planCharset(context),
    lifetime: planLifetime(context),
    headers: [
      ...effects.headers,
      ...extensionHeaders(context),
      ...headerChanges(sections, ({ responseHeaders }) => responseHeaders),
    ],
    compressedTypes: [...new Set(compressed)],
    skipsCompression: compressed.length > 0 ? planSkipsCompression(context, effects.uncompressed) : undefined,
    includedTypes: planIncludedTypes(context),
    substitutions: planSubstitutions(context),
    sendsEtag: settingOf(sections, ({ sendsEtag }) => sendsEtag, true),
  };
}
