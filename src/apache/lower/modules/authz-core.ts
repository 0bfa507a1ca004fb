import { anyOf, type Condition } from "../../../flow/condition.js";
import type { Directive } from "../../parse/syntax-tree.js";
import type { Requirement } from "../../site/access.js";
import { readKeyword } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, PER_DIRECTORY, type Row } from "../directive-row.js";
import {
  defineDraft,
  fromAccessLine,
  type Place,
  type RequirementGroup,
  stated,
  statedAccess,
} from "../place.js";
import { lowerProvider } from "../requirement-providers.js";

/** A group covers the methods that any of its members does. */
const methodsOf = (members: readonly Requirement[]): Condition =>
  anyOf([...new Set(members.map(({ methods }) => methods))]);

const topLevelOf = defineDraft(({ scope, run }) => {
  const draft: { members: Requirement[]; first?: Directive } = { members: [] };
  run.afterwards.push(() => {
    const { members: of, first } = draft;
    if (first)
      scope.settings.requirement = statedAccess(
        { kind: "any", of, negated: false, methods: methodsOf(of) },
        first,
      );
  });
  return draft;
});

function add(requirement: Requirement, directive: Directive, place: Place): void {
  const group = place.requirementGroup;
  if (requirement.negated && group?.kind !== "all")
    place.report(lowerDiagnostics["negation-misplaced"](directive.span));
  if (!group) topLevelOf(place).first ??= directive;
  (group ?? topLevelOf(place)).members.push(requirement);
}

function lowerRequire(directive: Directive, place: Place): void {
  const { span, rawArgs } = directive;
  const { report, methods } = place;
  const negated = argumentAt(directive, 0).value.toLowerCase() === "not";
  const [provider, ...args] = directive.args.slice(Number(negated));
  if (!provider) {
    report(lowerDiagnostics["argument-count"](span, "Require not", "at least 1 argument", 0));
    return;
  }
  const name = provider.value.toLowerCase();
  const rest = rawArgs.value.replace(/^\s*(?:not\s+)?\S+/i, "").trim();
  const asked = lowerProvider(name, args, { span, report, fallback: "requirement", rest, place });
  const refuses = negated || place.requirementGroup?.refuses === true;
  if (asked.kind === "group") add({ ...asked, methods, negated }, directive, place);
  else
    add(
      {
        kind: asked.kind,
        grants: fromAccessLine(asked.bounds[refuses ? "possibly" : "surely"], negated),
        methods,
        negated,
      },
      directive,
      place,
    );
}

const grouping = (kind: RequirementGroup["kind"], negated: boolean, summary: string): Row => ({
  contexts: PER_DIRECTORY,
  section: true,
  args: [0, 0],
  summary,
  lower: (section, place) => {
    const members: Requirement[] = [];
    const refuses = negated || place.requirementGroup?.refuses === true;
    place.run.lowerDirectives(section.children ?? [], {
      ...place,
      requirementGroup: { kind, refuses, members },
    });
    if (members.length > 0) add({ kind, of: members, negated, methods: methodsOf(members) }, section, place);
    else
      place.report(
        lowerDiagnostics["argument-count"](section.span, `<${section.name}>`, "at least 1 Require line", 0),
      );
  },
});

function lowerMerging(directive: Directive, { scope, report }: Place): void {
  const merging = readKeyword(
    argumentAt(directive, 0),
    { Off: "off", And: "and", Or: "or" },
    "Off, And or Or",
    report,
  );
  if (merging) scope.settings.authMerging = stated(merging, directive);
}

export const authzCoreDirectives: DirectiveTable = {
  AuthMerging: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "How a section's requirements combine with those that it inherits.",
    lower: lowerMerging,
  },
  Require: {
    contexts: PER_DIRECTORY,
    args: [1, Infinity],
    wordsAreChecked: true,
    summary:
      "`all`, `ip`, `local`, `env`, `method`, `expr`, `ssl`, `user`, `group` and `valid-user`. Others grant nothing.",
    lower: lowerRequire,
  },
  RequireAll: grouping("all", false, "Grants when one requirement grants and none refuses."),
  RequireAny: grouping("any", false, "Grants when one requirement grants."),
  RequireNone: grouping("any", true, "Refuses when one requirement grants."),
};
