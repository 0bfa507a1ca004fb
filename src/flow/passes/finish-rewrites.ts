import { all, allOf, ALWAYS, conjuncts, isAlways, type Condition } from "../condition.js";
import { isTerminal, rewriteOf, type Host, type Rewrite, type Step } from "../flow.js";
import { hasFact, isAnyFact, isStable, readByOutcome, stepsRead } from "../inspect.js";
import { canBeUntidy, possibleValues } from "../prove/text-values.js";
import { withClosed } from "./close-when-serving.js";
import { afterPassing, hasEarlyLookups, hasErrorOrFallbackPass, MOST_PASSED } from "./later-passes.js";
import { NextPass } from "./next-pass.js";
import type { Pass } from "./pass.js";
import { keptHead, resultOnDisk, scriptOf } from "./result-paths.js";

/** Saying more refusals, or other steps, twice is longer than a pass. */
const MOST_REPEATED = 6;
const MOST_COPIES = 2;

const served = (step: Step, rewrite: Rewrite, actions = step.actions.slice(0, -1)): Step => ({
  ...step,
  actions: [...actions, { ...rewrite, then: "serve" }],
});

/** Sends a rewritten request straight to serving where another pass could change nothing. */
export const finishRewrites: Pass = (host: Host, prover) => {
  if (hasFact(readByOutcome(host), "redirectStatus", "lookup")) return host;
  if (!host.steps.some(rewriteOf)) return host;
  const { assumptions } = host;
  const next = new NextPass(host, prover);
  const looksUpEarly = hasEarlyLookups(host);
  const hasOtherPasses = hasErrorOrFallbackPass(host);
  const carriesState = stepsRead(host, isAnyFact("redirectStatus"));
  const tellsPassesApart = carriesState || stepsRead(host, isAnyFact("lookup"));
  // An error page's pass has a status of its own, and knows of an earlier one only by the variables that it left.
  const othersTellRewrite =
    carriesState &&
    (!assumptions ||
      host.serving.fallback.some(({ value }) => value) ||
      stepsRead(host, (part) => part.kind === "variable" && part.name.startsWith("redirect_")));
  const repeated = new Set<Step>();
  let copies = 0;

  function withIdlePass(step: Step, rewrite: Rewrite, known: Condition): Step | undefined {
    const kept = step.actions.slice(0, -1);
    const needed = kept.filter(
      (action) => hasOtherPasses || action.kind !== "set" || next.observed.has(action.name),
    );
    return (needed.length < kept.length ? [needed, kept] : [kept])
      .map((actions) => served(step, rewrite, actions))
      .find((candidate) => next.isIdle(candidate, rewrite, known));
  }

  function leftToServing(place: number, step: Step, rewrite: Rewrite, known: Condition): Step[] | undefined {
    if (!assumptions) return undefined;
    const { holds, assumption } = resultOnDisk(assumptions.disk, step, rewrite);
    for (const onDisk of assumption ? [ALWAYS, holds] : [holds]) {
      const rest = next.leftToServing(place, step, rewrite, all(known, onDisk));
      if (!rest || new Set([...repeated, ...rest.refusals]).size > MOST_REPEATED) continue;
      const isMerged = rest.hoisted.every((early) => isAlways(early.when) && !isTerminal(early));
      const own = step.actions.slice(0, -1);
      if (!isMerged && (own.length > 0 || (copies += rest.hoisted.length) > MOST_COPIES)) continue;
      for (const refusal of rest.refusals) repeated.add(refusal);
      if (assumption && onDisk === holds) assumptions.state(assumption);
      if (rest.goesRound) assumptions.state({ code: "no-endless-rewrite", covers: step.when });
      if (isMerged)
        return [served(step, rewrite, [...own, ...rest.hoisted.flatMap(({ actions }) => actions)])];
      const early = rest.hoisted.map((later) => ({ ...later, when: all(later.when, step.when) }));
      return [...early, served(step, rewrite)];
    }
    return undefined;
  }

  const passed: Condition[] = [];
  const steps = host.steps.flatMap((step, place) => {
    const before = passed.length;
    if (before < MOST_PASSED) passed.push(...afterPassing(step, looksUpEarly));
    const rewrite = rewriteOf(step);
    if (
      (rewrite?.then !== "restart" && rewrite?.then !== "resume") ||
      !next.mayBeIdle(rewrite) ||
      canBeUntidy(prover, rewrite.path, step.when) ||
      (hasOtherPasses && (othersTellRewrite || rewrite.then === "resume"))
    )
      return step;
    const results = possibleValues(prover, rewrite.path, step.when);
    // A folder's index page gets a pass in any case, and that pass must find what this one left.
    const mayBeFolder =
      prover.overlap(results, prover.shape("/$")) && !(assumptions && scriptOf(rewrite.path));
    // A target keeps its own places under a leading dot. A rewrite must not lead where no request could go.
    const mayBeHidden = prover.overlap(results, prover.shape("^/\\."));
    if (mayBeFolder && tellsPassesApart) return step;
    if (mayBeHidden && (tellsPassesApart || !keptHead(rewrite, step.when))) return step;
    const known = all(allOf(passed.slice(0, before)), allOf(conjuncts(step.when).filter(isStable)));
    const finished = mayBeFolder || mayBeHidden ? undefined : withIdlePass(step, rewrite, known);
    return finished ?? leftToServing(place, step, rewrite, known) ?? step;
  });
  return withClosed(prover, { ...host, steps }, [...repeated]);
};
