import { ALWAYS, NEVER, all, not, onDisk, type Condition } from "../../../flow/condition.js";
import { changesQuery, type Action } from "../../../flow/flow.js";
import { testsOf } from "../../../flow/inspect.js";
import { constantOf, fact, leadingLiteral, requestHeader, text, type Text } from "../../../flow/text.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { splitUrl } from "../../../flow/url-text.js";
import { DROP_PENDING, keepingPath } from "./pending-variables.js";
import type { RuleSet } from "./rule-sets.js";
import { namesSameFile } from "./same-file.js";
import { destinationOf, redirectTo, type Destination } from "./substitution.js";
import type { PendingResults, RuleInTurn } from "./pending-results.js";

/** In a server's rule, Apache takes a target that starts so for a place on disk. */
const SYSTEM_FOLDER = /^\/(?:var|srv|home|usr|opt|mnt|media|lib|run|tmp|etc)\//;

export const isRedirect = (status: number | undefined): boolean =>
  status !== undefined && status >= 300 && status < 400;

const isLast = (flags: RewriteRule["flags"]): boolean =>
  [flags.last, flags.end, flags.next, flags.passThrough, flags.proxy].some(Boolean);

function climbsOut({ base, folder }: RuleSet, substitution: Text): boolean {
  const depth = (base ?? folder).split("/").filter(Boolean).length;
  return leadingLiteral(substitution).startsWith("../".repeat(depth + 1));
}

/** One way in which a rule that matched can go. */
interface Branch {
  readonly when: Condition;
  readonly actions: readonly Action[];
  /** Whether the pass goes on after it. */
  readonly stays: boolean;
  readonly stopsRules?: boolean;
}

const leave = (when: Condition, action: Action): Branch => ({ when, actions: [action], stays: false });

/** What the rules of one set share. */
export interface Surroundings {
  readonly context: PlanContext;
  readonly set: RuleSet;
  readonly pending: PendingResults;
  readonly defers: (rule: RewriteRule) => boolean;
  /** The place of the set's last rule that redirects. */
  readonly lastRedirect: number;
}

/** What a rule does once it has matched. `fill` gives its substitution as the Flow has it. */
export function branchesOf(around: Surroundings, turn: RuleInTurn, fill: (written: Text) => Text): Branch[] {
  const { rule, match } = turn;
  const { flags } = rule;
  const { status } = flags;
  if (status !== undefined && !isRedirect(status)) return [leave(ALWAYS, { kind: "refuse", status })];
  if (!rule.substitution) return [{ when: ALWAYS, actions: [], stays: true, stopsRules: isLast(flags) }];

  const substitution = fill(rule.substitution);
  const to = destinationOf(around.context, around.set, substitution, flags, match.when);
  if (flags.proxy && splitUrl(to.url))
    return [leave(ALWAYS, { kind: "proxy", url: to.url, query: to.query })];
  return status !== undefined || !to.localPath
    ? redirecting(around, turn, substitution, to)
    : rewriting(around, turn, substitution, to, to.localPath);
}

function redirecting(around: Surroundings, turn: RuleInTurn, substitution: Text, to: Destination): Branch[] {
  const { context, set, pending } = around;
  const { rule } = turn;
  const { flags } = rule;
  if (to.isRelative && set.base === undefined && !set.isServer && substitution[0]?.kind === "literal") {
    context.report(planDiagnostics["redirect-without-base"](rule.origin.span));
  }
  const outcome = { status: flags.status ?? 302, noEscape: flags.noEscape === true };
  const seen = to.localPath ? text(fact("scheme"), "://", requestHeader("host"), to.url) : to.url;
  const kept = isLast(flags) ? undefined : pending.keepIfSeen(turn, { ...to, seen }, outcome);
  if (kept) return [{ when: ALWAYS, actions: kept, stays: true }];
  return [leave(ALWAYS, redirectTo(to.url, to.query, outcome.status, outcome.noEscape))];
}

function rewriting(
  { context, set, pending, defers, lastRedirect }: Surroundings,
  turn: RuleInTurn,
  substitution: Text,
  to: Destination,
  path: Text,
): Branch[] {
  const { rule, index, match, seesPending } = turn;
  const { flags } = rule;
  if (set.isServer && SYSTEM_FOLDER.test(leadingLiteral(path))) {
    context.report(planDiagnostics["rewrite-outside-root"](rule.origin.span));
  }
  if (!set.isServer && climbsOut(set, substitution))
    context.report(planDiagnostics["rewrite-above-root"](rule.origin.span));
  const overwritten = pending.redirectSeenBy(rule, index);
  if (overwritten) context.report(planDiagnostics["redirect-not-last"](overwritten, rule.origin.span.line));
  const local = { ...to, url: path };
  const same = to.isRelative && !set.isServer ? namesSameFile(context.prover, set, match, path) : NEVER;
  const kept = isLast(flags) ? undefined : pending.keepIfSeen(turn, local, {});
  if (kept) {
    const hasPathInfo = constantOf(path) !== undefined && !flags.discardPathInfo;
    return [{ when: ALWAYS, actions: keepingPath(kept, hasPathInfo ? same : NEVER), stays: true }];
  }
  const moves = not(same);
  const branches: Branch[] = [
    defers(rule)
      ? { when: moves, actions: pending.keep(rule, local, [], {}), stays: true, stopsRules: true }
      : leave(moves, { kind: "rewrite", path, query: to.query, then: "restart" }),
  ];
  // A request for the very file that the rule found missing ends in a 404, unless a later rule redirects it.
  const isMissing =
    index >= lastRedirect &&
    testsOf(match.when).some(({ kind }) => kind === "onDisk") &&
    context.prover.implies(match.when, not(onDisk("file", fact("diskFile"))));
  const actions: Action[] = seesPending ? [...DROP_PENDING] : [];
  if (changesQuery(to.query)) actions.push({ kind: "setQuery", query: to.query });
  if ((!isMissing || seesPending) && context.prover.canHold(all(match.when, same))) {
    branches.push({ when: same, actions, stays: true, stopsRules: true });
  }
  return branches;
}
