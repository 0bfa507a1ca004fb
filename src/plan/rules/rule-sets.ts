import { all, allOf, not, type Condition } from "../../flow/condition.js";
import type { RewriteOption, RewriteRule } from "../../site/rewrite.js";
import type { Stated } from "../../site/site.js";
import { inside, overlaps, type Section } from "../sections.js";

/** The rules that act on a request: those of the last section with any `Rewrite…` directive. */
export interface RuleSet {
  readonly folder: string;
  /** False inside `<Files>` and `<If>`, where patterns see the whole path on disk. */
  readonly stripsFolder: boolean;
  /** What goes before a relative substitution. Undefined without `RewriteBase`. */
  readonly base: string | undefined;
  readonly when: Condition;
  readonly engine: Stated<boolean>;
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

export function ruleSets(sections: readonly Section[]): RuleSet[] {
  const owners = sections.filter(({ settings }) => settings.rewrite);
  const merged = new Map<Section, Merged>();
  return owners.flatMap((section, index) => {
    const parent = owners.findLast(
      (other, at) => at < index && other.isFolder && section.folder.startsWith(other.folder),
    );
    const settings = merge((parent && merged.get(parent)) ?? NOTHING_ABOVE, section);
    merged.set(section, settings);
    if (!settings.engine.value) return [];
    const winners = owners.filter((other, at) => at > index && overlaps(other.folder, section.folder));
    // The folder's own name without a slash gets no rules at all, only the redirect that adds the slash.
    const applies =
      section.isFolder && !settings.options.has("allowNoSlash") ? inside(section.folder) : section.when;
    return {
      folder: section.folder,
      stripsFolder: section.isFolder,
      base: settings.base?.replace(/\/?$/, "/"),
      when: all(applies, allOf(winners.map(({ when }) => not(when)))),
      engine: settings.engine,
      rules: settings.rules,
    };
  });
}
