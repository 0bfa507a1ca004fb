import { ALWAYS, all, allOf, anyOf, matches, not, type Condition } from "../../../flow/condition.js";
import { groupsIn, readByCondition, readByText, testsOf } from "../../../flow/inspect.js";
import { capture, fact, isFact, type Part, type Text } from "../../../flow/text.js";
import { transformCondition, type Transform } from "../../../flow/transform.js";
import { flatMapped } from "../../../lists.js";
import { ANYTHING, literal, sequence, START } from "../../../regex/build-pattern.js";
import { asUniversal } from "../../../regex/inspect-pattern.js";
import { toBytes } from "../../../regex/bytes.js";
import type { Pattern } from "../../../regex/pattern.js";
import { isEnd, isStart, itemsOf } from "../../../regex/walk-pattern.js";
import { underPrefix } from "../../../regex/under-prefix.js";
import { CONDITION_MATCH, RULE_MATCH, type RewriteRule } from "../../site/rewrite.js";
import type { RuleSet } from "./rule-sets.js";

/** What a rule sees of the request: the original, or what an earlier rule of this pass made of it. */
export interface View {
  /** Undefined while it is still the request's own path. */
  readonly subject?: Text | undefined;
  readonly diskFile?: Text | undefined;
}

export interface RuleMatch {
  /** The pattern and the conditions. */
  readonly when: Condition;
  /** Points `$N`, `%N` and REQUEST_FILENAME in the rule's texts at the right place. */
  readonly resolve: Transform;
  /** The groups that hold all of the path after the folder. */
  readonly wholeGroups: readonly number[];
}

export const restOfPath = (folder: string, binds: string): Condition =>
  matches(fact("path"), sequence(START, literal(folder), { kind: "group", index: 1, body: ANYTHING }), binds);

function outputsOf({ substitution = [], flags }: RewriteRule): Part[] {
  const values = (flags.environment ?? []).map(({ value }) => value ?? []);
  return flatMapped([substitution, ...values, ...(flags.cookies ?? [])], readByText);
}

/** `[OR]` binds tighter than the implied AND. A last condition with `[OR]` cannot fail the rule. */
function clausesOf({ conditions }: RewriteRule): Condition[] {
  const clauses: Condition[] = [];
  let options: Condition[] = [];
  for (const { test, orNext } of conditions) {
    options.push(test);
    if (orNext) continue;
    clauses.push(anyOf(options));
    options = [];
  }
  return clauses;
}

const bindsCondition = (condition: Condition): boolean =>
  testsOf(condition).some((test) => test.kind === "matches" && test.binds === CONDITION_MATCH);

/**
 * `%N` comes from the last condition that matched. A clause that is sure to capture starts a new name, so
 * that only the conditions whose captures can be seen keep them.
 */
function nameCaptures(clauses: readonly Condition[]): { clauses: Condition[]; last: string | undefined } {
  let current: string | undefined;
  const renamed = clauses.map((clause, index) => {
    const before = current;
    const certain = (clause.kind === "any" ? clause.of : [clause]).every(bindsCondition);
    if (bindsCondition(clause) && (certain || !current)) current = `${CONDITION_MATCH}${index + 1}`;
    return transformCondition(clause, {
      part: (part) => conditionCapture(part, before),
      test: (test) =>
        test.kind === "matches" && test.binds === CONDITION_MATCH ? { ...test, binds: current } : undefined,
    });
  });
  return { clauses: renamed, last: current };
}

function conditionCapture(part: Part, name: string | undefined): Text | undefined {
  if (part.kind !== "capture" || part.match !== CONDITION_MATCH) return undefined;
  return name === undefined ? [] : capture(name, part.group);
}

function patternMatch(
  rule: RewriteRule,
  set: RuleSet,
  view: View,
  used: ReadonlySet<number>,
): { when: Condition; wholeMatch?: number | undefined } {
  const binds = used.size > 0 && !rule.negated ? RULE_MATCH : undefined;
  const test = (subject: Text, pattern = rule.pattern): Condition => {
    const match = matches(subject, pattern, binds, rule.origin.span);
    return rule.negated ? not(match) : match;
  };
  if (view.subject) return { when: test(view.subject) };
  if (set.subject) return { when: test(set.subject) };
  const rebased = underPrefix(rule.pattern, set.folder, binds ? used : new Set());
  return { when: test(fact("path"), rebased.pattern), wholeMatch: rebased.wholeMatch };
}

/** The groups that hold all of the path after this folder. */
function groupsAfter(pattern: Pattern, folder: string): readonly number[] {
  const universal = asUniversal(pattern);
  if (universal) return universal.prefix === folder ? universal.groups : [];
  const [start, lead, rest, end, ...more] = itemsOf(pattern);
  const isWhole = isStart(start) && lead?.kind === "bytes" && lead.bytes === toBytes(folder) && isEnd(end);
  return isWhole && rest?.kind === "group" && more.length === 0 ? [rest.index] : [];
}

export function matchRule(rule: RewriteRule, set: RuleSet, view: View): RuleMatch {
  const { clauses, last } = nameCaptures(clausesOf(rule));
  const reads = [...flatMapped(clauses, readByCondition), ...outputsOf(rule)];
  const { when, wholeMatch } = patternMatch(rule, set, view, groupsIn(reads, RULE_MATCH));
  const resolve: Transform = {
    part: (part) => {
      if (part.kind === "fact")
        return part.name === "diskFile"
          ? (view.diskFile ?? (set.isServer ? fact("path") : undefined))
          : undefined;
      if (part.kind !== "capture" || part.match !== RULE_MATCH) return conditionCapture(part, last);
      if (rule.negated) return [];
      return part.group === 0 && wholeMatch !== undefined ? capture(RULE_MATCH, wholeMatch) : undefined;
    },
  };
  return {
    when: all(when, clauses.length > 0 ? transformCondition(allOf(clauses), resolve) : ALWAYS),
    resolve,
    wholeGroups:
      when.kind === "matches" && isFact(when.subject, "path") ? groupsAfter(when.pattern, set.folder) : [],
  };
}
