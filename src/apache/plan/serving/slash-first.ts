import { all, anyOf, matches, type Condition } from "../../../flow/condition.js";
import {
  SAME_QUERY,
  changesQuery,
  isTerminal,
  rewriteOf,
  type Action,
  type Query,
  type Step,
} from "../../../flow/flow.js";
import { textKey } from "../../../flow/keys.js";
import { fact, text } from "../../../flow/text.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { PlanContext } from "../context.js";
import { SLASHLESS_FOLDER } from "../request-kinds.js";
import { assumeNoFolder, takesSeenFolder } from "./real-folders.js";

/** A pattern that insists on an extension is taken to be about files. */
const NAMED_LIKE_A_FOLDER = matches(fact("path"), regex("/\\.?[^/.]+(?:\\.\\d[^/.]*)*$"));

const WITH_SLASH = text(fact("path"), "/");

/** Whether it is mod_dir's redirect. A rule that redirects to the same place has an origin. */
export function isSlashStep({ origin, actions }: Step): boolean {
  const last = actions.at(-1);
  return !origin && last?.kind === "redirect" && textKey(last.url) === textKey(WITH_SLASH);
}

function slashStep(when: Condition, query: Query, first: readonly Action[] = []): Step {
  return {
    when,
    actions: [...first, { kind: "redirect", status: 301, url: WITH_SLASH, query, escapes: "path" }],
    reason: "A real folder gets its slash before a rewrite can take it.",
  };
}

/**
 * mod_dir redirects a folder that lacks its slash even after a rule has rewritten it, with that rule's query
 * and the variables that are `shown` in headers. So each run of rewrites is preceded by those redirects,
 * except where a rule may be assumed to take no folder.
 */
export function withSlashFirst(
  { prover, assumptions }: PlanContext,
  steps: readonly Step[],
  addsSlash: Condition,
  shown: ReadonlySet<string>,
): Step[] {
  const slashless = all(addsSlash, SLASHLESS_FOLDER);
  if (!steps.some(rewriteOf)) return [...steps];
  const atFolder = prover.given(all(slashless, NAMED_LIKE_A_FOLDER));
  const taking = new Set(steps.filter((step) => rewriteOf(step) && atFolder(step.when)));
  for (const step of taking) {
    if (!assumptions || takesSeenFolder(prover, assumptions.disk, step.when)) continue;
    assumeNoFolder(prover, assumptions, step.when);
    taking.delete(step);
  }
  if (taking.size === 0) return [...steps];
  const takesFolder = (step: Step): boolean => (rewriteOf(step) ? taking.has(step) : atFolder(step.when));
  const lastAnswer = steps.findLastIndex((step) => isTerminal(step) && !rewriteOf(step) && takesFolder(step));
  const queryOf = (step: Step): Query => rewriteOf(step)?.query ?? SAME_QUERY;
  const shownBy = (step: Step): Action[] =>
    step.actions.filter((action) => action.kind === "set" && shown.has(action.name.toLowerCase()));
  const leavesMark = (step: Step): boolean =>
    changesQuery(queryOf(step)) || (rewriteOf(step) !== undefined && shownBy(step).length > 0);
  const lastMark = steps.findLastIndex((step) => leavesMark(step) && takesFolder(step));
  const result: Step[] = [];
  let run: Step[] = [];
  const endRun = (index: number): void => {
    const takers = run.filter(takesFolder);
    const lastChange = takers.findLastIndex(leavesMark);
    for (const step of takers.slice(0, lastChange + 1))
      result.push(slashStep(all(slashless, step.when), queryOf(step), shownBy(step)));
    const plain = takers.slice(lastChange + 1).map(({ when }) => when);
    const takesAll = index > lastAnswer && index > lastMark;
    if (plain.length > 0)
      result.push(slashStep(takesAll ? slashless : all(slashless, anyOf(plain)), SAME_QUERY));
    for (const step of run) result.push(step);
    run = [];
  };
  for (const [index, step] of steps.entries()) {
    if (rewriteOf(step)) run.push(step);
    else {
      if (run.length > 0) endRun(index);
      result.push(step);
    }
  }
  endRun(steps.length);
  return result;
}
