import { all, allOf, ALWAYS, not, type Condition } from "../../../flow/condition.js";
import { fact, text, type Text } from "../../../flow/text.js";
import type { RewriteOption, RewriteRule } from "../../site/rewrite.js";
import type { Stated } from "../../site/site.js";
import { isAbove, overlaps, type Section } from "../sections/sections.js";
import { inside } from "../sections/url-folders.js";

/** The rules that act on a request: those of the last section with any `Rewrite…` directive. */
export interface RuleSet {
  readonly folder: string;
  /** What patterns see, unless that is the path after the folder. In `<Files>` and `<If>` it is the path on disk. */
  readonly subject?: Text | undefined;
  /** The server's own rules run before there is a file, so they take the path for one. */
  readonly isServer?: boolean;
  /** What goes before a relative substitution. Undefined without `RewriteBase`. */
  readonly base: string | undefined;
  /** Whether the folder that its rules are written for has no one place in the URL. */
  readonly isUnplaced?: boolean;
  readonly when: Condition;
  readonly rules: readonly RewriteRule[];
}

interface Merged {
  readonly engine: Stated<boolean>;
  readonly options: ReadonlySet<RewriteOption>;
  readonly base: string | undefined;
  readonly rules: readonly RewriteRule[];
}

const NOTHING_ABOVE: Merged = { engine: { value: false }, options: new Set(), base: undefined, rules: [] };

function merge(above: Merged, { settings: { rewrite } }: Section): Merged {
  const options = rewrite?.options ?? above.options;
  const own = rewrite?.rules ?? [];
  const handedDown = (option: RewriteOption): boolean =>
    above.options.has(option) && !options.has("ignoreInherit");
  let rules = own;
  if (options.has("inherit") || handedDown("inheritDown")) rules = [...own, ...above.rules];
  else if (options.has("inheritBefore") || handedDown("inheritDownBefore")) rules = [...above.rules, ...own];
  const base = rewrite?.base?.value ?? (options.has("mergeBase") ? above.base : undefined);
  return { engine: rewrite?.engine ?? above.engine, options, base, rules };
}

function subjectIn({ isFolder, lead }: Section): Text | undefined {
  if (!isFolder) return text(fact("documentRoot"), fact("path"));
  return lead ? text(lead, fact("path")) : undefined;
}

export function ruleSets(sections: readonly Section[]): RuleSet[] {
  const owners = sections.filter(({ settings }) => settings.rewrite);
  const merged = new Map<Section, Merged>();
  return owners.flatMap((section, index) => {
    const parent = owners.findLast((other, at) => at < index && isAbove(other, section));
    const settings = merge((parent && merged.get(parent)) ?? NOTHING_ABOVE, section);
    merged.set(section, section.isServer ? { ...NOTHING_ABOVE, engine: settings.engine } : settings);
    if (!settings.engine.value || section.isServer) return [];
    const winners = owners.filter((other, at) => at > index && overlaps(other.folder, section.folder));
    // The folder's own name without a slash gets no rules at all, only the redirect that adds the slash.
    const applies =
      section.isFolder && !settings.options.has("allowNoSlash")
        ? all(section.inMount ?? ALWAYS, inside(section.folder))
        : section.when;
    return {
      folder: section.folder,
      subject: subjectIn(section),
      isUnplaced: section.hasNoFolder === true,
      base: settings.base?.replace(/\/?$/, "/"),
      when: all(applies, allOf(winners.map(({ when }) => not(when)))),
      rules: settings.rules,
    };
  });
}
