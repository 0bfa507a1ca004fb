import {
  ALWAYS,
  NEVER,
  all,
  allOf,
  any,
  isEmpty,
  isNever,
  isSet,
  not,
  onDisk,
  type Condition,
} from "../../../flow/condition.js";
import { changesQuery, type Action, type Step } from "../../../flow/flow.js";
import { hasFact, readByCondition, testsOf, testsOnly } from "../../../flow/inspect.js";
import {
  constantOf,
  fact,
  leadingLiteral,
  requestHeader,
  text,
  variable,
  type Text,
} from "../../../flow/text.js";
import { transformAction, transformCondition, transformText } from "../../../flow/transform.js";
import { possiblePaths, possibleValues } from "../../../flow/prove/text-values.js";
import type { RewriteRule } from "../../site/rewrite.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { IN_LOOKUP, NO_LOOKUP } from "../request-kinds.js";
import { splitUrl } from "../url-text.js";
import {
  canSee,
  DROP_HELD,
  HELD_PATH_INFO,
  HELD_VIEW,
  hold,
  keepingPath,
  startHolding,
  TARGET,
  TARGET_STATUS,
  type Held,
  type Release,
} from "./held-rewrite.js";
import type { RuleEffects } from "./rule-effects.js";
import { matchRule, type RuleMatch } from "./rule-match.js";
import type { RuleSet } from "./rule-sets.js";
import { RulesByLead } from "./rules-by-lead.js";
import { namesSameFile } from "./same-file.js";
import { destinationOf, redirectTo, type Destination } from "./substitution.js";

/** Set by [END], for the rest of the request. */
export const ENDED = ":rewriting_ended";
/** Set by a rule that stops the rules but not the pass. */
const DONE = ":rules_done";
const NOT_DONE = isEmpty(variable(DONE));

/** In a server's rule, Apache takes a target that starts so for a place on disk. */
const SYSTEM_FOLDER = /^\/(?:var|srv|home|usr|opt|mnt|media|lib|run|tmp|etc)\//;

/** A rule that can match anywhere in a path must be compared with the result of each rule before it. */
const MOST_COMPARISONS = 200_000;

const isRedirect = (status: number | undefined): boolean =>
  status !== undefined && status >= 300 && status < 400;
const raise = (name: string): Action => ({ kind: "set", name, value: text("1") });

interface RuleSetOptions {
  readonly effects: RuleEffects;
  /** Collects how held results must be acted on after the last rule. */
  readonly releases: Release[];
  /** Holds every rewrite until after the rules, because something after them may still win. */
  readonly defers: boolean;
  /** Holds unless a rule with [END] has matched. */
  readonly running: Condition;
}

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

/** Turns one set of rules into steps. A jump past later rules becomes a condition on those rules. */
export class RuleSteps {
  readonly #steps: Step[] = [];
  readonly #held: Held[] = [];
  readonly #stops: Condition[] = [];
  readonly #jumps = new Map<number, Condition[]>();
  /** The held results that start as the rule at each place does. */
  readonly #heldFor = new Map<number, Held[]>();
  readonly #byLead: RulesByLead;
  readonly #lastRedirect: number;
  #readsHeld = false;
  #budget = MOST_COMPARISONS;
  #holdsRedirect = false;

  constructor(
    private readonly context: PlanContext,
    private readonly set: RuleSet,
    private readonly options: RuleSetOptions,
  ) {
    this.#byLead = new RulesByLead(set.rules);
    this.#lastRedirect = set.rules.findLastIndex(({ flags }) => isRedirect(flags.status));
  }

  build(): Step[] {
    for (const [index, rule] of this.set.rules.entries()) this.#add(rule, index);
    return this.#readsHeld ? [startHolding(this.set), ...this.#steps] : this.#steps;
  }

  #add(rule: RewriteRule, index: number): void {
    const { flags, origin } = rule;
    const seesHeld = this.#heldAt(index).some((held) => this.#maySee(rule, held));
    this.#readsHeld ||= seesHeld;
    const match = matchRule(rule, this.set, seesHeld ? HELD_VIEW : {});
    const byStatus = flags.status !== undefined && flags.status !== 403 && flags.status !== 410;
    const sparesLookups = byStatus || flags.noSubrequest === true;
    const isInTurn = allOf(this.#jumps.get(index) ?? []);
    const own = all(
      isInTurn,
      this.#held.length > 0 && !seesHeld ? isEmpty(variable(TARGET)) : ALWAYS,
      sparesLookups ? NO_LOOKUP : ALWAYS,
      match.when,
    );
    const reached = all(this.set.when, this.options.running, allOf(this.#stops));
    const effects = this.options.effects.record(rule).map((action) => transformAction(action, match.resolve));
    if (flags.end) effects.push(raise(ENDED));
    if (flags.next) this.context.report(planDiagnostics["rewrite-next-limited"](origin.span));

    const branches = this.#branches(rule, index, match, seesHeld).filter(({ when }) => !isNever(when));
    const jumps =
      (Boolean(flags.skip) || flags.chain === true) &&
      branches.some(({ stays, stopsRules }) => stays && !stopsRules);
    const fired = jumps ? this.#recall(own, `:matched_line_${origin.span.line}`, index) : undefined;
    for (const branch of branches) {
      const stop = branch.stopsRules
        ? this.#recall(this.context.prover.simplify(all(own, branch.when)), DONE, index)
        : undefined;
      const actions = [...effects, ...(fired?.actions ?? []), ...(stop?.actions ?? []), ...branch.actions];
      this.#steps.push({ when: all(reached, own, branch.when), actions, origin });
      if (stop && !(stop.actions.length > 0 && this.#stops.includes(NOT_DONE))) {
        this.#stops.push(stop.actions.length > 0 ? NOT_DONE : not(stop.happened));
      }
    }
    const happened = fired?.happened ?? NEVER;
    for (let skipped = 1; skipped <= Math.min(flags.skip ?? 0, this.set.rules.length); skipped++) {
      this.#guard(index + skipped, not(happened));
    }
    // A rule that a lookup passes over has not failed, so its chain goes on.
    if (flags.chain) this.#guard(index + 1, any(happened, sparesLookups ? all(isInTurn, IN_LOOKUP) : NEVER));
  }

  /** Once the budget is spent, each result is held and each rule looks at it, which is longer and as right. */
  #maySee(rule: RewriteRule, held: Held): boolean {
    return --this.#budget < 0 || canSee(this.context.prover, rule, held);
  }

  #heldAt(index: number): readonly Held[] {
    return this.#byLead.isOpen(index) ? this.#held : (this.#heldFor.get(index) ?? []);
  }

  #guard(index: number, condition: Condition): void {
    this.#jumps.set(index, [...(this.#jumps.get(index) ?? []), condition]);
  }

  /** Lets later rules ask whether this happened: by asking again where that is sound and short, else by a flag. */
  #recall(when: Condition, flag: string, index: number): { happened: Condition; actions: Action[] } {
    const later = this.set.rules.length - index - 1;
    const reads = readByCondition(when);
    const repeatable =
      !hasFact(reads, "query") && reads.every(({ kind }) => kind !== "capture" && kind !== "variable");
    const short =
      (testsOnly(when, "path") && this.#stops.length < 4) || (testsOf(when).length <= 4 && later <= 2);
    if (later === 0 || (repeatable && short)) {
      const happened = transformCondition(when, {
        test: (test) => (test.kind === "matches" ? { ...test, binds: undefined } : undefined),
      });
      return { happened, actions: [] };
    }
    this.options.effects.perPass.add(flag);
    return { happened: isSet(variable(flag)), actions: [raise(flag)] };
  }

  #branches(rule: RewriteRule, index: number, match: RuleMatch, seesHeld: boolean): Branch[] {
    const { flags } = rule;
    const { status } = flags;
    const leave = (when: Condition, action: Action): Branch => ({ when, actions: [action], stays: false });
    if (status !== undefined && !isRedirect(status)) return [leave(ALWAYS, { kind: "refuse", status })];
    const isLast = [flags.last, flags.end, flags.next, flags.passThrough, flags.proxy].some(Boolean);
    if (!rule.substitution) return [{ when: ALWAYS, actions: [], stays: true, stopsRules: isLast }];

    const substitution = this.#beforeFlags(rule, transformText(rule.substitution, match.resolve));
    const to = destinationOf(this.context, this.set, substitution, flags, match.when);
    if (flags.proxy && splitUrl(to.url))
      return [leave(ALWAYS, { kind: "proxy", url: to.url, query: to.query })];

    if (status !== undefined || !to.localPath) {
      if (
        to.isRelative &&
        this.set.base === undefined &&
        !this.set.isServer &&
        substitution[0]?.kind === "literal"
      ) {
        this.context.report(planDiagnostics["redirect-without-base"](rule.origin.span));
      }
      const release = { status: status ?? 302, noEscape: flags.noEscape === true };
      const seen = to.localPath ? text(fact("scheme"), "://", requestHeader("host"), to.url) : to.url;
      const held = isLast
        ? undefined
        : this.#holdIfSeen(rule, index, match, seesHeld, { ...to, seen }, release);
      if (held) return [{ when: ALWAYS, actions: held, stays: true }];
      return [leave(ALWAYS, redirectTo(to.url, to.query, release.status, release.noEscape))];
    }

    if (this.set.isServer && SYSTEM_FOLDER.test(leadingLiteral(to.localPath))) {
      this.context.report(planDiagnostics["rewrite-outside-root"](rule.origin.span));
    }
    if (!this.set.isServer && climbsOut(this.set, substitution))
      this.context.report(planDiagnostics["rewrite-above-root"](rule.origin.span));
    const overwritten = this.#holdsRedirect
      ? this.#heldAt(index).find((held) => held.redirectAt && this.#maySee(rule, held))?.redirectAt
      : undefined;
    if (overwritten)
      this.context.report(planDiagnostics["redirect-not-last"](overwritten, rule.origin.span.line));
    const local = { ...to, url: to.localPath };
    const same =
      to.isRelative && !this.set.isServer
        ? namesSameFile(this.context.prover, this.set, match, to.localPath)
        : NEVER;
    const held = isLast ? undefined : this.#holdIfSeen(rule, index, match, seesHeld, local, {});
    if (held) {
      const hasPathInfo = constantOf(to.localPath) !== undefined && !flags.discardPathInfo;
      return [{ when: ALWAYS, actions: keepingPath(held, hasPathInfo ? same : NEVER), stays: true }];
    }
    const moves = not(same);
    const branches: Branch[] = [
      this.options.defers
        ? { when: moves, actions: this.#hold(rule, local, [], {}), stays: true, stopsRules: true }
        : leave(moves, { kind: "rewrite", path: to.localPath, query: to.query, then: "restart" }),
    ];
    // A request for the very file that the rule found missing ends in a 404, unless a later rule redirects it.
    const isMissing =
      index >= this.#lastRedirect &&
      testsOf(match.when).some(({ kind }) => kind === "onDisk") &&
      this.context.prover.implies(match.when, not(onDisk("file", fact("diskFile"))));
    const actions: Action[] = seesHeld ? [...DROP_HELD] : [];
    if (changesQuery(to.query)) actions.push({ kind: "setQuery", query: to.query });
    if ((!isMissing || seesHeld) && this.context.prover.canHold(all(match.when, same))) {
      branches.push({ when: same, actions, stays: true, stopsRules: true });
    }
    return branches;
  }

  /** Apache fills in a rule's target before its `[E]` flags act, so a variable that both name is copied first. */
  #beforeFlags({ flags, origin }: RewriteRule, substitution: Text): Text {
    if (!flags.environment?.length) return substitution;
    const assigned = new Set(flags.environment.map(({ name }) => name.toLowerCase()));
    return transformText(substitution, {
      part: (part) => {
        if (part.kind !== "variable" || !assigned.has(part.name.toLowerCase())) return undefined;
        const name = `:former_${part.name.toLowerCase()}`;
        this.#steps.push({ when: ALWAYS, actions: [{ kind: "set", name, value: [part] }], origin });
        return variable(name);
      },
    });
  }

  /** A rule without [L] whose result no later rule can match is as good as last. */
  #holdIfSeen(
    rule: RewriteRule,
    index: number,
    match: RuleMatch,
    seesHeld: boolean,
    to: Destination,
    release: Release,
  ): Action[] | undefined {
    const { prover } = this.context;
    const { languages } = prover;
    const fitting = this.#byLead.fitting(leadingLiteral(to.seen)).filter((at) => at > index);
    if (fitting.length === 0 && !this.#byLead.someOpenAfter(index, () => true)) return undefined;
    const deeper = languages.concat(languages.string(this.set.folder), prover.shape("/"));
    const hasTail =
      !rule.flags.discardPathInfo &&
      !this.set.isServer &&
      (seesHeld || prover.overlap(possiblePaths(prover, match.when), deeper));
    const seen = languages.concat(
      possibleValues(prover, to.seen, match.when),
      hasTail ? prover.shape("^(?:/|$)") : languages.string(""),
    );
    const held = {
      seen,
      when: match.when,
      redirectAt: release.status === undefined ? undefined : rule.origin.span,
    };
    const sees = (at: number): boolean => {
      const later = this.set.rules[at];
      return at > index && later !== undefined && this.#maySee(later, held);
    };
    if (!fitting.some(sees) && !this.#byLead.someOpenAfter(index, sees)) return undefined;
    for (const at of fitting) {
      if (this.#heldFor.has(at)) this.#heldFor.get(at)?.push(held);
      else this.#heldFor.set(at, [held]);
    }
    this.#held.push(held);
    this.#holdsRedirect ||= held.redirectAt !== undefined;
    return this.#hold(rule, to, hasTail ? HELD_PATH_INFO : [], release);
  }

  #hold(rule: RewriteRule, to: Destination, tail: Text, release: Release): Action[] {
    this.options.releases.push(release);
    this.options.effects.perPass.add(TARGET).add(TARGET_STATUS);
    const isFile = to.isRelative && release.status === undefined;
    const values = {
      target: to.url,
      subject: text(to.seen, tail),
      filename: isFile ? text(fact("documentRoot"), to.url) : to.seen,
      discardsPathInfo: rule.flags.discardPathInfo === true,
    };
    return hold(values, to.query, release);
  }
}
