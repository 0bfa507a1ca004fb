import { all, allOf, conjuncts, isNever, type Condition } from "../condition.js";
import { changesQuery, rewriteOf, type Host, type Rewrite, type Step } from "../flow.js";
import { foldTest } from "../fold.js";
import {
  conditionReads,
  hasFact,
  isAnyFact,
  isStable,
  readByOutcome,
  stepsRead,
  variablesIn,
} from "../inspect.js";
import { conditionKey, textKey, valueKey } from "../keys.js";
import { constantOf, isFact, text, variable } from "../text.js";
import { transformCondition } from "../transform.js";
import { toBytes } from "../../regex/bytes.js";
import type { Language } from "../../regex/languages/languages.js";
import { pathLead } from "../prove/plain-paths.js";
import type { Prover } from "../prove/prover.js";
import { canBeUntidy, possiblePaths, possibleValues } from "../prove/text-values.js";
import { afterPassing, hasEarlyLookups, hasErrorOrFallbackPass, MOST_PASSED } from "./later-passes.js";
import type { Pass } from "./pass.js";

/** How many steps may be tried against a rewrite's result, over a whole host. */
const BUDGET = 60_000;

const isRequestLine = isAnyFact("requestLine");

class NextPass {
  #budget = BUDGET;
  readonly #answers = new Map<string, boolean>();
  readonly #idlePaths = new Set<string | undefined>();
  /** The paths that a rewrite can lead to, where that is known and some step reads the request line. */
  readonly #reached: Language | undefined;
  readonly #leads: readonly string[];
  readonly observed: ReadonlySet<string>;

  constructor(
    private readonly host: Host,
    private readonly prover: Prover,
  ) {
    this.observed = variablesIn(readByOutcome(host));
    this.#leads = host.steps.map(({ when }) => pathLead(when));
    const readsLine = host.steps.some(({ when }) => conditionReads(when, isRequestLine));
    const targets = (): Language[] =>
      host.steps.flatMap((step) => {
        const to = rewriteOf(step)?.path;
        if (!to) return [];
        return canBeUntidy(prover, to, step.when)
          ? prover.languages.everything
          : possibleValues(prover, to, step.when);
      });
    if (readsLine && !hasErrorOrFallbackPass(host)) this.#reached = prover.languages.union(targets());
  }

  /** Once the budget is spent, only an answer that is already known can be yes. */
  mayBeIdle({ path }: Rewrite): boolean {
    return this.#budget > 0 || this.#idlePaths.has(constantOf(path));
  }

  /** Whether no step would act in the pass after this rewrite, given that `known` holds throughout. */
  isIdle(step: Step, rewrite: Rewrite, known: Condition): boolean {
    const path = constantOf(rewrite.path);
    if (path === undefined || this.#reached) return this.#run(step, rewrite, known);
    const key = [path, conditionKey(known), valueKey(step.actions.slice(0, -1))].join("\n");
    const answer = this.#answers.get(key) ?? this.#run(step, rewrite, known);
    this.#answers.set(key, answer);
    if (answer) this.#idlePaths.add(path);
    return answer;
  }

  /** If no rewrite leads to this step, the visitor asked for its path, perhaps in disguise, or for a folder. */
  #requestLines(step: Step): Language | undefined {
    const { prover } = this;
    if (!this.#reached) return undefined;
    const paths = possiblePaths(prover, step.when);
    if (prover.overlap(paths, this.#reached)) return undefined;
    const asked = prover.languages.or(paths, prover.shape("%|//|/\\.|/$"));
    return prover.languages.concat(
      prover.shape("^[^ ]+ $"),
      prover.languages.and(asked, prover.shape("^[^ ?]*$")),
      prover.shape("^(?:\\?[^ ]*)? [^ ]+$"),
    );
  }

  #run(from: Step, rewrite: Rewrite, known: Condition): boolean {
    const { prover } = this;
    const { languages } = prover;
    const values = new Map<string, Language>([
      ["path", possibleValues(prover, rewrite.path, from.when)],
      ["redirectStatus", prover.shape("^\\d\\d\\d$")],
      ["lookup", languages.string("")],
    ]);
    const asked = this.#requestLines(from);
    if (asked !== undefined) values.set("requestLine", asked);
    if (rewrite.then === "resume") for (const key of ["redirectStatus", "lookup"]) values.delete(key);
    const knowledge = { values, outcomes: new Map<string, boolean>() };
    for (const action of from.actions)
      if (action.kind === "set")
        values.set(textKey(variable(action.name)), possibleValues(prover, action.value, from.when));
    const path = constantOf(rewrite.path);
    const folded = path === undefined ? undefined : toBytes(path).toLowerCase();
    for (const [at, step] of this.host.steps.entries()) {
      if (--this.#budget < 0) return false;
      if (folded !== undefined && !folded.startsWith(this.#leads[at] ?? "")) continue;
      const when = path === undefined ? step.when : withPath(step.when, path);
      if (isNever(when) || !prover.canHold(all(known, when), knowledge)) continue;
      const again = rewriteOf(step);
      // A rewrite to the very same place would go round for ever, so no working request gets there.
      if (
        again &&
        path !== undefined &&
        constantOf(again.path) === path &&
        !changesQuery(again.query) &&
        step.actions.length === 1
      )
        continue;
      for (const action of step.actions) {
        if (action.kind !== "set" || this.observed.has(action.name)) return false;
        const key = textKey(variable(action.name));
        const before = prover.implies(known, when, knowledge)
          ? languages.nothing
          : (values.get(key) ?? languages.everything);
        values.set(key, languages.or(before, possibleValues(prover, action.value, step.when)));
      }
    }
    return true;
  }
}

const withPath = (when: Condition, path: string): Condition =>
  transformCondition(when, {
    test: (test) =>
      test.kind === "matches" && isFact(test.subject, "path")
        ? foldTest({ ...test, subject: text(path), binds: undefined })
        : undefined,
  });

/** Sends a rewritten request straight to serving where another pass could change nothing. */
export const finishRewrites: Pass = (host, prover) => {
  if (hasFact(readByOutcome(host), "redirectStatus", "lookup")) return host;
  if (!host.steps.some(rewriteOf)) return host;
  const next = new NextPass(host, prover);
  const looksUpEarly = hasEarlyLookups(host);
  const hasOtherPasses = hasErrorOrFallbackPass(host);
  const carriesState = stepsRead(host, isAnyFact("redirectStatus"));
  const passed: Condition[] = [];
  const steps = host.steps.map((step) => {
    const before = passed.length;
    if (before < MOST_PASSED) passed.push(...afterPassing(step, looksUpEarly));
    const rewrite = rewriteOf(step);
    if (
      (rewrite?.then !== "restart" && rewrite?.then !== "resume") ||
      !next.mayBeIdle(rewrite) ||
      canBeUntidy(prover, rewrite.path, step.when)
    )
      return step;
    // A folder's index page gets a pass in any case, and that pass must find what this one left. A target
    // keeps its own places under a leading dot, which only a pass can keep a rewrite away from.
    if (prover.overlap(possibleValues(prover, rewrite.path, step.when), prover.shape("/$|^/\\.")))
      return step;
    if (hasOtherPasses && (carriesState || rewrite.then === "resume")) return step;
    const known = all(allOf(passed.slice(0, before)), allOf(conjuncts(step.when).filter(isStable)));
    const finished = { ...rewrite, then: "serve" } as const;
    const kept = step.actions.slice(0, -1);
    const needed = kept.filter(
      (action) => hasOtherPasses || action.kind !== "set" || next.observed.has(action.name),
    );
    for (const actions of needed.length < kept.length ? [needed, kept] : [kept]) {
      const candidate = { ...step, actions: [...actions, finished] };
      if (next.isIdle(candidate, rewrite, known)) return candidate;
    }
    return step;
  });
  return { ...host, steps };
};
