import {
  ALWAYS,
  all,
  anyOf,
  conjuncts,
  NEVER,
  onDisk,
  type Condition,
  type Origin,
} from "../../../flow/condition.js";
import { changesQuery, rewriteOf, SAME_QUERY, type Action, type Step } from "../../../flow/flow.js";
import { hasTest, readByStep } from "../../../flow/inspect.js";
import { capturesRest, wholePathMatch } from "../../../flow/passes/whole-path-match.js";
import { capture, constantOf, fact, isFact, text, type Part, type Text } from "../../../flow/text.js";
import { transformCondition, transformStep } from "../../../flow/transform.js";
import { asPathPrefix } from "../../../regex/path-prefix.js";
import type { PlanContext } from "../context.js";

/*
 * `Redirect` runs after the rules, on the original path. It wins over a rewrite, whose query it takes, but not over
 * a rule's own answer. In the Flow a rewrite ends the pass, so a redirect must come before it.
 */

/** Beyond this many pairs of a rule and a redirect, they are not compared one by one. */
const MOST_PAIRS = 20_000;
/** How many more copies of redirects are still shorter than keeping the rewrites pending. */
const SPARE_COPIES = 4;

const isSeen = (action: Action): boolean =>
  action.kind === "rewrite" ? changesQuery(action.query) : action.kind !== "set";

const isAnswer = ({ kind }: Action): boolean => kind !== "rewrite" && kind !== "set" && kind !== "setQuery";

function showsQuery({ assumptions }: PlanContext, { actions: [action] }: Step): boolean {
  if (action?.kind === "redirect") return action.query.keepsOld || action.fragment !== undefined;
  return !assumptions || assumptions.disk.namesRedirectUrl();
}

/** The path that a plain `Redirect` names, and the capture of what follows it. */
function prefixOf({ when }: Step): { prefix: string; rest: Text } | undefined {
  const test = conjuncts(when).at(-1);
  if (test?.kind !== "matches" || test.binds === undefined) return undefined;
  const prefix = asPathPrefix(test.pattern)?.prefix;
  return prefix === undefined ? undefined : { prefix, rest: capture(test.binds, 1) };
}

/** A rule that captures the whole path needs no match of its own beside the redirect's. */
function withOneMatch(rule: Step, redirect: Step): Step {
  const [whole, plain] = [wholePathMatch(rule.when), prefixOf(redirect)];
  if (!whole || !plain || !plain.prefix.startsWith(whole.prefix) || plain.prefix === whole.prefix)
    return rule;
  // The prefix becomes a literal of the query, where other characters would need escapes.
  if (!/^[\w./~-]+$/.test(plain.prefix)) return rule;
  const isOther = (part: Part): boolean =>
    part.kind === "capture" && part.match === whole.binds && !capturesRest(whole, part);
  if (readByStep(rule).some(isOther)) return rule;
  return transformStep(rule, {
    part: (part) =>
      capturesRest(whole, part) ? text(plain.prefix.slice(whole.prefix.length), plain.rest) : undefined,
    test: (test) => (test.kind === "matches" && test.binds === whole.binds ? ALWAYS : undefined),
  });
}

/** The redirect as it acts on a request that this rule has rewritten. */
function afterRewrite(context: PlanContext, rewriting: Step, redirect: Step): Step {
  const rule = withOneMatch(rewriting, redirect);
  const query = (showsQuery(context, redirect) ? rewriteOf(rule)?.query : undefined) ?? SAME_QUERY;
  const answer = redirect.actions.flatMap((action): Action[] => {
    if (!changesQuery(query)) return [action];
    // A target may escape what a redirect's own query captures, which Apache leaves raw here.
    const staysRaw = !context.assumptions && constantOf(query.added) === undefined;
    if (action.kind !== "redirect" || action.fragment || staysRaw)
      return [{ kind: "setQuery", query }, action];
    return [{ ...action, query }];
  });
  return {
    when: all(redirect.when, rule.when),
    actions: [...rule.actions.slice(0, -1), ...answer],
    origin: redirect.origin,
    reason: `Apache applies this after the rule on line ${rule.origin?.span.line}${changesQuery(query) ? ", with that rule's query" : ""}.`,
  };
}

/** The rule's condition for a redirected URL, if that may be assumed to name nothing on disk. */
function forMissingFile({ assumptions }: PlanContext, { when }: Step, redirect: Step): Condition {
  const prefix = prefixOf(redirect)?.prefix;
  if (!assumptions || prefix === undefined || assumptions.disk.kindAt(prefix)) return when;
  if (!hasTest(when, ({ kind }) => kind === "onDisk")) return when;
  return transformCondition(when, {
    test: (part) => (part.kind === "onDisk" && isFact(part.filePath, "diskFile") ? NEVER : undefined),
  });
}

/** Sorts ordered steps into the rules alone, and the rules with each redirect once. */
export function sortedOut(
  steps: readonly Step[],
  redirects: readonly Step[],
): { rules: Step[]; once: Step[] } {
  const lines = new Set(redirects.map(({ origin }) => origin?.span));
  const last = new Map(steps.map((step) => [step.origin?.span, step]));
  const isRule = ({ origin }: Step): boolean => !origin || !lines.has(origin.span);
  const originals = new Set(redirects);
  return {
    rules: steps.filter(isRule),
    once: steps.filter((step) => isRule(step) || originals.has(step) || last.get(step.origin?.span) === step),
  };
}

const inserted = (rules: readonly Step[], place: number, redirects: readonly Step[]): Step[] => [
  ...rules.slice(0, place),
  ...redirects,
  ...rules.slice(place),
];

/**
 * Puts the redirects among the rules so that the result is Apache's. Where that would take too many copies, it gives
 * instead the rules whose rewrites must be kept pending until after the redirects.
 */
export function withRedirects(
  context: PlanContext,
  rules: readonly Step[],
  redirects: readonly Step[],
): { steps: Step[] } | { contested: ReadonlySet<Origin | undefined> } {
  const { prover } = context;
  const meet = (one: Step, other: Step): boolean => prover.canHold(all(one.when, other.when));
  const anyRedirect = { when: anyOf(redirects.map(({ when }) => when)), actions: [] };
  const first = rules.findIndex((step) => rewriteOf(step) && meet(step, anyRedirect));
  if (first < 0) return { steps: [...rules, ...redirects] };
  const rivals = rules
    .slice(first)
    .filter((step) => (rewriteOf(step) ?? step.actions.some(isSeen)) && meet(step, anyRedirect));
  const lastSeen = rivals.findLastIndex(({ actions }) => actions.some(isSeen));
  if (lastSeen < 0) return { steps: inserted(rules, first, redirects) };
  const tooMany = {
    contested: new Set(
      rivals.slice(0, lastSeen + 1).flatMap((step) => (rewriteOf(step) ? [step.origin] : [])),
    ),
  };
  if (rivals.length * redirects.length > MOST_PAIRS) return tooMany;

  const before = new Map<Step | undefined, Step[]>();
  const put = (step: Step, place: Step | undefined): void => {
    if (!before.get(place)?.push(step)) before.set(place, [step]);
  };
  /** The redirects that could not go before the first rewrite. One that overlaps them must stay behind them. */
  const late: Step[] = [];
  const contested = rivals.slice(0, lastSeen + 1).filter(rewriteOf);
  const lastPlace = rivals.slice(lastSeen + 1).find(rewriteOf);
  const unseenFiles: Condition[] = [];
  let spare = contested.length + SPARE_COPIES;
  for (const redirect of redirects) {
    const own = rivals.filter((step) => meet(step, redirect));
    const isAnswered = own.some(({ actions }) => actions.some(isAnswer));
    const getsQuery = showsQuery(context, redirect) && own.some(({ actions }) => actions.some(isSeen));
    if (!isAnswered && !getsQuery && !late.some((other) => meet(other, redirect))) {
      put(redirect, rules[first]);
      continue;
    }
    if (late.push(redirect) * redirects.length > MOST_PAIRS) return tooMany;
    const isCovered = own
      .filter((step) => contested.includes(step))
      .some((rule) => {
        const plain = isAnswered ? rule.when : forMissingFile(context, rule, redirect);
        const covers = prover.implies(redirect.when, plain);
        if (covers && plain !== rule.when) unseenFiles.push(redirect.when);
        const copy = afterRewrite(context, covers ? { ...rule, when: plain } : rule, redirect);
        put(covers ? copy : { ...copy, origin: copy.origin && { ...copy.origin, comments: [] } }, rule);
        if (!covers) spare--;
        return covers;
      });
    if (spare < 0) return tooMany;
    if (!isCovered) put(redirect, lastPlace);
  }
  if (unseenFiles.length > 0) {
    const covers = all(anyOf(unseenFiles), onDisk("exists", fact("diskFile")));
    context.assumptions?.state({ code: "redirected-is-gone", covers });
  }
  return {
    steps: [
      ...rules.flatMap((step) => [...(before.get(step) ?? []), step]),
      ...(before.get(undefined) ?? []),
    ],
  };
}
