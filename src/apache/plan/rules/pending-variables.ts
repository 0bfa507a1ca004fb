import type { Span } from "../../../diagnostics/diagnostic.js";
import {
  ALWAYS,
  all,
  allOf,
  conjuncts,
  equals,
  isNever,
  isSet,
  not,
  type Condition,
} from "../../../flow/condition.js";
import { SAME_QUERY, changesQuery, type Action, type Query, type Step } from "../../../flow/flow.js";
import { isStable } from "../../../flow/inspect.js";
import { capture, choice, fact, text, variable, type Text } from "../../../flow/text.js";
import type { Language } from "../../../regex/languages/languages.js";
import type { Prover } from "../../../flow/prove/prover.js";
import type { RewriteRule } from "../../site/rewrite.js";
import { restOfPath, type View } from "./rule-match.js";
import type { RuleSet } from "./rule-sets.js";
import { PENDING_TARGET } from "../../../flow/undecided.js";

/*
 * A rule without [L] hands its result to the rules after it, and Apache acts on it only after the last of
 * them. Until then the result is pending, in these variables.
 */
export const TARGET: string = PENDING_TARGET;
export const TARGET_STATUS = ":target_status";
const SUBJECT = ":subject";
const FILENAME = ":filename";
const PATH_INFO = ":rest_of_path";

export const PENDING_VIEW: View = { subject: variable(SUBJECT), diskFile: variable(FILENAME) };
export const PENDING_PATH_INFO = variable(PATH_INFO);

export interface PendingResult {
  /** What later patterns may see. */
  readonly seen: Language;
  readonly when: Condition;
  /** The rule's line, if its result is a redirect. */
  readonly redirectAt?: Span | undefined;
}

/** How the pending result is acted on: as a redirect, or with no status as a rewrite. */
export interface Outcome {
  readonly status?: number | undefined;
  readonly noEscape?: boolean | undefined;
}

const labelOf = ({ status, noEscape }: Outcome): string =>
  status === undefined ? "" : `${status}${noEscape ? "_raw" : ""}`;

const stablePart = (when: Condition): Condition => allOf(conjuncts(when).filter(isStable));

export function canSee(prover: Prover, rule: RewriteRule, result: PendingResult): boolean {
  const { over, under } = prover.languages.matching(rule.pattern);
  if (!prover.overlap(result.seen, rule.negated ? prover.languages.not(under) : over)) return false;
  const required = rule.conditions.filter(({ orNext }, at) => !orNext && !rule.conditions[at - 1]?.orNext);
  return prover.canHold(all(stablePart(result.when), stablePart(allOf(required.map(({ test }) => test)))));
}

export function setPending(
  values: { target: Text; subject: Text; filename: Text; discardsPathInfo: boolean },
  query: Query,
  outcome: Outcome,
): Action[] {
  const set = (name: string, value: Text): Action => ({ kind: "set", name, value });
  return [
    set(TARGET, values.target),
    set(TARGET_STATUS, text(labelOf(outcome))),
    set(SUBJECT, values.subject),
    set(FILENAME, values.filename),
    ...(values.discardsPathInfo ? [set(PATH_INFO, [])] : []),
    ...(changesQuery(query) ? [{ kind: "setQuery", query } as const] : []),
  ];
}

/** A pending rewrite to the file that was asked for leaves the path as it is, with its path info. */
export const keepingPath = (actions: readonly Action[], isSameFile: Condition): Action[] =>
  actions.map((action) => {
    if (action.kind !== "set" || action.name !== TARGET || isNever(isSameFile)) return action;
    const cases = [
      { when: isSameFile, value: fact("path") },
      { when: ALWAYS, value: action.value },
    ];
    return { ...action, value: choice("new_path", cases) };
  });

export const DROP_PENDING: readonly Action[] = [
  { kind: "set", name: TARGET, value: [] },
  { kind: "set", name: TARGET_STATUS, value: [] },
];

export function startPending(set: RuleSet): Step {
  const subject = set.subject ?? capture("rest", 1);
  return {
    when: set.subject ? ALWAYS : restOfPath(set.folder, "rest"),
    actions: [
      { kind: "set", name: SUBJECT, value: subject },
      { kind: "set", name: FILENAME, value: fact(set.isServer ? "path" : "diskFile") },
      { kind: "set", name: PATH_INFO, value: fact("pathInfo") },
    ],
    reason: "A rule without [L] passes its result on to the rules after it.",
  };
}

export function actOnPending(outcomes: readonly Outcome[]): Step[] {
  const distinct = [...new Map(outcomes.map((outcome) => [labelOf(outcome), outcome])).values()];
  const target = variable(TARGET);
  const redirects = distinct.flatMap((outcome): Step[] => {
    const { status, noEscape } = outcome;
    if (status === undefined) return [];
    const when = equals(variable(TARGET_STATUS), text(labelOf(outcome)));
    const reason = "The rules ended on a redirect.";
    return [
      {
        when,
        actions: [
          {
            kind: "redirect",
            status,
            url: target,
            query: SAME_QUERY,
            escapes: noEscape ? "nothing" : "path",
          },
        ],
        reason,
      },
    ];
  });
  if (distinct.every(({ status }) => status !== undefined)) return redirects;
  const rewrite: Step = {
    when: all(isSet(target), not(equals(target, fact("path")))),
    actions: [{ kind: "rewrite", path: target, query: SAME_QUERY, then: "restart" }],
    reason: "The rules ended on a new path, so they run again for it.",
  };
  return [...redirects, rewrite];
}
