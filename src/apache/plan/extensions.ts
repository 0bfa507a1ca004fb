import { all, matches, type Condition } from "../../flow/condition.js";
import { valueKey } from "../../flow/keys.js";
import { fact } from "../../flow/text.js";
import { alternatives, caseless, END, literal, sequence } from "../../regex/build-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import type { ExtensionSettings, Stated } from "../site/site.js";
import type { Section, SectionCase } from "./sections/sections.js";

export const LAST: Pattern = END;
/** mod_mime looks at every extension of a name, not only the last. */
export const ANYWHERE: Pattern = alternatives([literal("."), END]);

export function hasExtension(extensions: readonly string[], followedBy: Pattern): Condition {
  const names = caseless(alternatives(extensions.map(literal)));
  return matches(fact("fileName"), sequence(literal("."), names, followedBy));
}

type ExtensionCase<Value> = SectionCase<Value> & { readonly extensions: readonly string[] };

/** What the sections tie to extensions, the winner first, with one case for each value in each section. */
export function extensionCases<Value>(
  sections: readonly Section[],
  pick: (settings: ExtensionSettings) => Stated<Value> | undefined,
  followedBy: Pattern,
): ExtensionCase<Value>[] {
  return sections.toReversed().flatMap((section) => {
    const byValue = new Map<string, Stated<Value> & { extensions: string[] }>();
    for (const [extension, settings] of section.settings.extensions ?? []) {
      const stated = pick(settings);
      if (!stated) continue;
      const entry = byValue.get(valueKey(stated.value)) ?? { ...stated, extensions: [] };
      entry.extensions.push(extension);
      byValue.set(valueKey(stated.value), entry);
    }
    return [...byValue.values()].map((entry) => ({
      ...entry,
      section,
      when: all(section.when, hasExtension(entry.extensions, followedBy)),
    }));
  });
}
