import { resolvedSegmentsOf } from "../../../paths.js";
import { toBytes } from "../../../regex/bytes.js";
import { matchPattern } from "../../../regex/match-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";

export const OVERRIDE_CLASSES = ["AuthConfig", "FileInfo", "Indexes", "Limit", "Options"] as const;

export type OverrideClass = (typeof OVERRIDE_CLASSES)[number];

/** What a folder's `.htaccess` file may say. Names are in lower case. */
export interface Override {
  readonly classes: readonly OverrideClass[];
  /** The options that it may set; `null` for all. */
  readonly options: readonly string[] | null;
  /** Whether a forbidden directive is skipped, where otherwise the folder answers 500. */
  readonly isNonfatal: boolean;
  readonly directives: readonly string[];
}

export interface OverrideRule {
  readonly segments: readonly (string | Pattern)[];
  readonly says: Partial<Override>;
}

const NO_OVERRIDE: Override = { classes: [], options: null, isNonfatal: false, directives: [] };

export const allowsAnything = ({ classes = [], directives = [] }: Partial<Override>): boolean =>
  classes.length + directives.length > 0;

/** Whether the rule and the folder agree for as far as both go. */
const isInLine = ({ segments }: OverrideRule, names: readonly string[]): boolean =>
  names.every((name, index) => {
    const segment = segments[index] ?? name;
    return typeof segment === "string"
      ? segment === name
      : Array.isArray(matchPattern(segment, toBytes(name)));
  });

/** The rules that reach a folder, or one above or below it, in the order in which Apache merges them. */
export function rulesAround(folder: string, rules: readonly OverrideRule[]): OverrideRule[] {
  const names = resolvedSegmentsOf(folder);
  return rules.filter((rule) => isInLine(rule, names)).sort((a, b) => a.segments.length - b.segments.length);
}

export function overrideIn(folder: string, rules: readonly OverrideRule[]): Override {
  const depth = resolvedSegmentsOf(folder).length;
  return rulesAround(folder, rules)
    .filter(({ segments }) => segments.length <= depth)
    .reduce<Override>((merged, { says }) => ({ ...merged, ...says }), NO_OVERRIDE);
}
