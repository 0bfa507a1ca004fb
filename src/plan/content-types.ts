import { ALWAYS, all, matches, type Case } from "../flow/condition.js";
import type { Setting } from "../flow/flow.js";
import type { HeaderChange } from "../flow/response.js";
import { choice, fact, text, type Text } from "../flow/text.js";
import { standardMediaTypes } from "../media-types/standard-types.js";
import { regex } from "../pattern/parse-pattern.js";
import type { PlanContext } from "./context.js";
import { ANYWHERE, extensionCases, hasExtension, LAST } from "./extensions.js";
import { isAbove, settingOf, statements, type Place, type Section } from "./sections.js";

const UNTYPED = "application/octet-stream";
/** What is kept in compressed form beside the original. */
const PRECOMPRESSED = ["css", "js", "html", "json", "svg", "xml"];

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

export function planForcedType({ sections }: PlanContext, byRules: Setting<string>): Setting<string | null> {
  const conditional = sections.filter(({ isFolder }) => !isFolder);
  const added = extensionCases(conditional, ({ type }) => type, LAST);
  // An extension with an encoding and no type leaves the type to the one before it: `site.css.gz`.
  const encoded = extensionCases(sections, ({ encoding }) => encoding, LAST).flatMap(
    ({ section, extensions, origin, value }) => {
      const types = typesOf(sections, section);
      const typeOf = (extension: string): string =>
        types.get(extension) ?? standardMediaTypes.get(extension) ?? UNTYPED;
      const untyped = extensions.filter((extension) => value !== null && typeOf(extension) === UNTYPED);
      if (untyped.length === 0) return [];
      return PRECOMPRESSED.map((inner) => {
        const endings = untyped.map((outer) => `${inner}.${outer}`);
        return { when: all(section.when, hasExtension(endings, LAST)), value: typeOf(inner), origin };
      });
    },
  );
  const forced = statements(sections, ({ forceType }) => forceType);
  const cases = [...byRules, ...forced, ...added, ...encoded];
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
