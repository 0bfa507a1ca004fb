import { all, isNever, not } from "../../flow/condition.js";
import type { Argument, Directive } from "../parse/syntax-tree.js";
import type { Pattern } from "../../regex/pattern.js";
import type { Selector } from "../site/site.js";
import { readPattern } from "./arguments.js";
import { type Bounds, isExact, UNDECIDED } from "./bounds.js";
import { lowerDiagnostics } from "./diagnostics.js";
import { argumentAt, type Row, SERVER_ONLY } from "./directive-row.js";
import { lowerScope, type Place } from "./place.js";
import { lowerRestrictions } from "./restrictions.js";

export function lowerSection(section: Directive, selector: Selector, place: Place): void {
  place.scope.children.push(lowerScope(section, selector, place));
}

/** Where the test is undecided, only the section's restrictions apply. */
export function lowerConditional(section: Directive, bounds: Bounds, place: Place): void {
  const scope = lowerScope(section, { kind: "if", condition: bounds.surely }, place);
  if (!isNever(bounds.surely)) place.scope.children.push(scope);
  if (!isExact(bounds)) lowerRestrictions(section, all(bounds.possibly, not(bounds.surely)), place);
}

export type ByPattern = (pattern: Pattern) => Selector;

export function lowerMatching(
  section: Directive,
  { value, span }: Argument,
  select: ByPattern,
  place: Place,
): void {
  const pattern = readPattern(value, false, { span, report: place.report, fallback: "section" });
  if (pattern) lowerSection(section, select(pattern), place);
  else lowerConditional(section, UNDECIDED, place);
}

const SECTION = { contexts: SERVER_ONLY, section: true, guards: true };

export const matchSection = (byPattern: ByPattern, summary: string): Row => ({
  ...SECTION,
  args: [1, 1],
  summary,
  lower: (section, place) => {
    lowerMatching(section, argumentAt(section, 0), byPattern, place);
  },
});

/** A section that takes a name, or `~` and a pattern. */
export const namedSection = (
  byName: (name: string, place: Place) => Selector,
  byPattern: ByPattern,
  summary: string,
): Row => ({
  ...SECTION,
  args: [1, 2],
  summary,
  lower: (section, place) => {
    const { value, span } = argumentAt(section, 0);
    const source = section.args[1];
    if (!source) lowerSection(section, byName(value, place), place);
    else if (value === "~") lowerMatching(section, source, byPattern, place);
    else
      place.report(
        lowerDiagnostics["argument-count"](span, `<${section.name}>`, 'one name, or "~" and a pattern', 2),
      );
  },
});
