import { all, ALWAYS, not } from "../../../flow/condition.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { fromGlob } from "../../../regex/build-pattern.js";
import { allBounds, type Bounds, exact, negate } from "../bounds.js";
import { isMethod } from "../compare.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { lowerExpression } from "../expression/lower-expression.js";
import { varyChanges } from "../expression/vary.js";
import { defineDraft, originOf, type Place } from "../place.js";
import { type ByPattern, lowerConditional, lowerMatching, lowerSection } from "../sections.js";

const filesMatch: ByPattern = (name) => ({ kind: "files", name });

function lowerFiles(section: Directive, place: Place): void {
  const { value, span } = argumentAt(section, 0);
  const source = section.args[1];
  if (!source) lowerSection(section, filesMatch(fromGlob(value, { matchesSlash: false })), place);
  else if (value === "~") lowerMatching(section, source, filesMatch, place);
  else place.report(lowerDiagnostics["argument-count"](span, "<Files>", 'one name, or "~" and a pattern', 2));
}

/** `untaken` holds when no branch of the open `<If>` chain has been taken. */
const chainOf = defineDraft((): { untaken?: Bounds | undefined } => ({}));

function lowerBranch(section: Directive, untaken: Bounds, place: Place): void {
  const { value, span } = argumentAt(section, 0);
  const { bounds, varies } = lowerExpression(value, {
    span,
    report: place.report,
    fallback: "section",
    place,
  });
  if (varies.length > 0)
    (place.scope.settings.responseHeaders ??= []).unshift(...varyChanges(varies, originOf(section)));
  lowerConditional(section, allBounds([untaken, bounds]), place);
  chainOf(place).untaken = allBounds([untaken, negate(bounds)]);
}

function lowerElse(section: Directive, place: Place): void {
  const chain = chainOf(place);
  if (!chain.untaken) place.report(lowerDiagnostics["else-without-if"](section.span, `<${section.name}>`));
  else if (section.args.length > 0) lowerBranch(section, chain.untaken, place);
  else {
    lowerConditional(section, chain.untaken, place);
    chain.untaken = undefined;
  }
}

/** Only access directives heed the methods; the others act as if they stood outside. */
const lowerLimit = (excepts: boolean) => (section: Directive, place: Place) => {
  const names = section.args.map(({ value }) => value);
  const listed = isMethod(names, section.span);
  const methods = all(place.methods, excepts ? not(listed) : listed);
  place.run.lowerDirectives(section.children ?? [], { ...place, methods });
};

const SECTION = { contexts: ANYWHERE, section: true };

export const coreSections: DirectiveTable = {
  Else: { ...SECTION, args: [0, 0], summary: "Applies when no branch before it does.", lower: lowerElse },
  ElseIf: { ...SECTION, args: [1, 1], summary: "A further branch of an `<If>`.", lower: lowerElse },
  Files: { ...SECTION, args: [1, 2], summary: "Applies to files by name or wildcard.", lower: lowerFiles },
  FilesMatch: {
    ...SECTION,
    args: [1, 1],
    summary: "Applies to files whose name matches a pattern.",
    lower: (section, place) => {
      lowerMatching(section, argumentAt(section, 0), filesMatch, place);
    },
  },
  If: {
    ...SECTION,
    args: [1, 1],
    summary: "Applies to the requests for which an expression holds.",
    lower: (section, place) => {
      lowerBranch(section, exact(ALWAYS), place);
    },
  },
  Limit: {
    ...SECTION,
    args: [1, Infinity],
    summary: "Confines access rules to some methods.",
    lower: lowerLimit(false),
  },
  LimitExcept: {
    ...SECTION,
    args: [1, Infinity],
    summary: "Confines access rules to all but some methods.",
    lower: lowerLimit(true),
  },
};
