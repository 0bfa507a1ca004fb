import { all, allOf, isAlways, not, type Case, type Condition } from "../condition.js";
import { isRefusal, type Handler, type Host, type Step } from "../flow.js";
import { testsOnly } from "../inspect.js";
import type { Prover } from "../prove/prover.js";

/* What a step refuses by its path alone needs no other refusal, and no place to be served from. */

const MOST_REFUSALS = 40;

const refusesPath = (step: Step): boolean =>
  isRefusal(step) && step.actions.length === 1 && testsOnly(step.when, "path");

/** What the host refuses by the path when it comes to serve it, as steps after the others. */
function closedPaths({ serving: { handler } }: Host, prover: Prover): Step[] {
  const isClosed = ({ value }: Case<Handler>): boolean => value.kind === "closed" && !value.isStatusPage;
  return handler
    .filter(
      (entry, at) =>
        isClosed(entry) &&
        testsOnly(entry.when, "path") &&
        handler
          .slice(0, at)
          .every((other) => isClosed(other) || !prover.canHold(all(entry.when, other.when))),
    )
    .map(({ when }) => ({ when, actions: [{ kind: "refuse", status: 403 }] }));
}

/** The steps without the refusals that another makes needless, if nothing between the two can act. */
export function withoutCoveredRefusals(host: Host, prover: Prover): readonly Step[] {
  const steps = [...host.steps, ...closedPaths(host, prover)];
  if (steps.filter(refusesPath).length > MOST_REFUSALS) return host.steps;
  const dropped = new Set<number>();
  for (const [at, step] of host.steps.entries()) {
    if (!isRefusal(step) || step.actions.length > 1) continue;
    const covers = (other: Step, place: number): boolean =>
      place !== at &&
      !dropped.has(place) &&
      refusesPath(other) &&
      prover.implies(step.when, other.when) &&
      steps
        .slice(at + 1, Math.max(place, at))
        .every((between) => isRefusal(between) || !prover.canHold(all(step.when, between.when)));
    if (steps.some(covers)) dropped.add(at);
  }
  return host.steps.filter((_, at) => !dropped.has(at));
}

/** The host, right for the paths in the region, without the ways of serving that only refused paths would take. */
export function withoutRefusedServing(host: Host, region: Condition, prover: Prover): Host {
  const steps = [...host.steps, ...closedPaths(host, prover)];
  if (steps.filter(refusesPath).length > MOST_REFUSALS) return host;
  // A step that comes first may ask where the file is, or lead elsewhere.
  const isSure = (step: Step, at: number): boolean =>
    refusesPath(step) &&
    steps
      .slice(0, at)
      .every((other) => isRefusal(other) || !prover.canHold(all(region, step.when, other.when)));
  const passing = (some: readonly Step[]): ((when: Condition) => boolean) =>
    prover.given(all(region, allOf(some.filter(isSure).map(({ when }) => not(when)))));
  const [passesSteps, isServed] = [passing(host.steps), passing(steps)];
  const { handler, alias } = host.serving;
  const isReached = ({ when, value }: Case<Handler>, at: number): boolean => {
    if (value.kind !== "closed" || isAlways(when)) return true;
    const earlier = handler.slice(0, at).filter((other) => testsOnly(other.when, "path"));
    return passesSteps(all(when, allOf(earlier.map((other) => not(other.when)))));
  };
  const serving = {
    ...host.serving,
    handler: handler.filter(isReached),
    alias: alias.filter(({ when }) => isAlways(when) || isServed(when)),
  };
  return { ...host, serving };
}
