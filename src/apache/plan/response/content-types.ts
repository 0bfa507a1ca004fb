import { ALWAYS, all, constant, matches, type Case } from "../../../flow/condition.js";
import type { Setting } from "../../../flow/flow.js";
import { valueKey } from "../../../flow/keys.js";
import type { HeaderChange } from "../../../flow/response.js";
import { choice, constantOf, fact, text, type Text } from "../../../flow/text.js";
import { standardMediaTypes } from "../../../flow/media-types/standard-types.js";
import { alternatives, caseless, literal, sequence } from "../../../regex/build-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { PlanContext } from "../context.js";
import { ANYWHERE, extensionCases, hasExtension, LAST } from "../extensions.js";
import {
  holdsWhere,
  isAbove,
  settingOf,
  statements,
  type Place,
  type Section,
} from "../sections/sections.js";

const UNTYPED = "application/octet-stream";
/** What is kept in compressed form beside the original. */
const PRECOMPRESSED = ["css", "js", "mjs", "html", "json", "svg", "txt", "wasm", "xml"];
const COMPRESSED = ["br", "gz", "zst"];

function typesOf(sections: readonly Section[], place: Place): Map<string, string> {
  // An extension that the config speaks of anywhere has Apache's type everywhere else.
  const mentioned = sections.flatMap(({ settings }) =>
    [...(settings.extensions ?? [])].filter(([, { handler }]) => !handler),
  );
  const types = new Map(
    mentioned.flatMap(([extension]) => {
      const type = standardMediaTypes.get(extension);
      return type === undefined ? [] : [[extension, type] as const];
    }),
  );
  for (const section of sections) {
    if (!isAbove(section, place)) continue;
    for (const [extension, { type }] of section.settings.extensions ?? []) {
      if (type && (type.value ?? standardMediaTypes.has(extension)))
        types.set(extension, type.value ?? UNTYPED);
    }
  }
  return types;
}

export function planMediaTypes({ sections }: PlanContext): Setting<ReadonlyMap<string, string>> {
  return settingOf<ReadonlyMap<string, string>>(
    sections,
    ({ extensions }, section) => {
      const first = section.isFolder ? [...(extensions?.values() ?? [])].find(({ type }) => type) : undefined;
      return first && { value: typesOf(sections, section), origin: first.type?.origin };
    },
    typesOf(sections, { folder: "/", isFolder: true, when: ALWAYS }),
  );
}

/** An extension's type, section by section; `null` where it has none. */
const typeOf = (sections: readonly Section[], extension: string): Case<string | null>[] =>
  settingOf(
    sections,
    ({ extensions }) => extensions?.get(extension)?.type,
    standardMediaTypes.get(extension) ?? null,
  );

/** The extensions that the config expects after a file's own, such as `gz` and `en`, each with where it does. */
function suffixes(sections: readonly Section[]): Case<string>[] {
  return sections.flatMap(({ when, settings }) => [
    ...[...(settings.extensions ?? [])].flatMap(([extension, { type, encoding, language, charset }]) => {
      const mark = [encoding, language, charset].find((stated) => stated?.value);
      const origin = (mark ?? (COMPRESSED.includes(extension) ? type : undefined))?.origin;
      return origin ? [{ when, value: extension, origin }] : [];
    }),
    ...(settings.responseHeaders ?? []).flatMap((change) =>
      change.kind === "set" && /^content-encoding$/i.test(change.name) && constantOf(change.value) === "br"
        ? [{ when, value: "br", origin: change.origin }]
        : [],
    ),
  ]);
}

/** An extension without a type leaves the type to the one before it: `site.css.gz`. */
function typesBeforeSuffix({ sections, prover }: PlanContext): Case<string>[] {
  const places = new Map<string, Case<Set<string>>>();
  for (const { when: marked, value: suffix, origin } of suffixes(sections)) {
    const isUntyped = holdsWhere(typeOf(sections, suffix), (type) => constant(type === null));
    const when = prover.simplify(all(marked, isUntyped));
    if (!prover.canHold(when)) continue;
    const place = places.get(valueKey(when)) ?? { when, value: new Set<string>(), origin };
    places.set(valueKey(when), place);
    place.value.add(suffix);
  }
  return [...places.values()].flatMap(({ when, value: outer, origin }) => {
    const ending = sequence(literal("."), caseless(alternatives([...outer].map(literal))), LAST);
    const byType = new Map<string, Case<string> & { inner: string[] }>();
    for (const inner of PRECOMPRESSED) {
      for (const stated of typeOf(sections, inner)) {
        if (!prover.canHold(all(when, stated.when))) continue;
        const isEverywhere = prover.implies(when, stated.when);
        const entry = { when: isEverywhere ? when : all(when, stated.when), value: stated.value ?? UNTYPED };
        const same = byType.get(valueKey(entry)) ?? { ...entry, origin, inner: [] };
        byType.set(valueKey(entry), same);
        same.inner.push(inner);
        if (isEverywhere) break;
      }
    }
    const cases = [...byType.values()];
    return [
      ...cases.filter((entry) => entry.when !== when),
      ...cases.filter((entry) => entry.when === when),
    ].map((entry) => ({ ...entry, when: all(entry.when, hasExtension(entry.inner, ending)) }));
  });
}

export function planForcedType(context: PlanContext, byRules: Setting<string>): Setting<string | null> {
  const { sections } = context;
  const conditional = sections.filter(({ isFolder }) => !isFolder);
  const added = extensionCases(conditional, ({ type }) => type, LAST).map((entry) => ({
    ...entry,
    value: entry.value ?? UNTYPED,
  }));
  const forced = statements(sections, ({ forceType }) => forceType);
  const byName = [...typesBeforeSuffix(context), ...added];
  // `ForceType None` hands the choice back to the extensions.
  const cases = [...byRules, ...forced, ...byName].flatMap((entry): Case<string | null>[] =>
    entry.value === null
      ? [...byName.map((named) => ({ ...named, when: all(entry.when, named.when) })), entry]
      : [entry],
  );
  return [
    ...cases.map(({ when, value, origin }) => ({ when, value, origin })),
    { when: ALWAYS, value: null },
  ];
}

export function planCharset({ sections }: PlanContext): Text {
  const isPlainText = matches(fact("contentType"), regex("^text/(?:html|plain)"));
  const added = extensionCases(sections, ({ charset }) => charset, ANYWHERE);
  const defaults = statements(sections, ({ defaultCharset }) => defaultCharset);
  const cases: Case<string | null>[] = [
    ...added,
    ...defaults.map((entry) => ({ ...entry, when: all(entry.when, isPlainText) })),
  ];
  return choice(
    "charset",
    cases.map(({ when, value, origin }) => ({ when, value: text(value?.toLowerCase() ?? ""), origin })),
  );
}

/** `AddEncoding` and `AddLanguage` are headers by another name. */
export function extensionHeaders({ sections }: PlanContext): HeaderChange[] {
  const fields = [
    ["Content-Encoding", "encoding"],
    ["Content-Language", "language"],
  ] as const;
  return fields.flatMap(([name, field]) => {
    const cases = extensionCases(sections, (settings) => settings[field], ANYWHERE).toReversed();
    const first = cases.findIndex(({ value }) => value !== null);
    return (first < 0 ? [] : cases.slice(first)).map(({ when, value, origin }): HeaderChange => {
      const change = { when, name, always: false, origin };
      return value === null ? { ...change, kind: "unset" } : { ...change, kind: "set", value: text(value) };
    });
  });
}
