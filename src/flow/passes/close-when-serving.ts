import { all, isAlways, type Case } from "../condition.js";
import { isRefusal, type Handler, type Host, type Step } from "../flow.js";
import { readByOutcome, testsOnly, variablesIn } from "../inspect.js";
import { conditionKey } from "../keys.js";
import type { Prover } from "../prove/prover.js";
import { isLocatable } from "../reduce/file-by-url.js";
import { isShortEnough } from "../reduce/tests/long-patterns.js";
import { hasErrorPass } from "./later-passes.js";
import type { Pass } from "./pass.js";

/** Longer lists are better off as the steps that they are. */
const MOST_STEPS = 400;

/** Whether it is a refusal by folder or file name alone. */
export const canCloseWhenServing = (prover: Prover, host: Host, step: Step): boolean =>
  step.actions.length === 1 &&
  isRefusal(step) &&
  !isAlways(step.when) &&
  testsOnly(step.when, "path", "fileName") &&
  isShortEnough(step.when) &&
  isLocatable(prover, host, step);

/** Makes serving refuse what these steps do. */
export function withClosed(prover: Prover, host: Host, refusals: readonly Step[]): Host {
  if (refusals.length === 0) return host;
  const cases = host.serving.handler;
  const refuses = ({ value }: Case<Handler>): boolean => value.kind === "closed" && !value.isStatusPage;
  const comesFirst = ({ when }: Case<Handler>, at: number): boolean =>
    cases.slice(0, at).every((other) => refuses(other) || !prover.canHold(all(when, other.when)));
  const known = new Set(
    cases
      .filter((entry, at) => refuses(entry) && comesFirst(entry, at))
      .map(({ when }) => conditionKey(when)),
  );
  const closed = refusals
    .filter(({ when }) => !known.has(conditionKey(when)))
    .map(({ when, origin }): Case<Handler> => ({ when, value: { kind: "closed" }, origin }));
  const first = cases.findIndex(
    ({ when, value }) =>
      value.kind !== "proxy" || closed.some((entry) => prover.canHold(all(when, entry.when))),
  );
  return { ...host, serving: { ...host.serving, handler: cases.toSpliced(first, 0, ...closed) } };
}

/** A refusal by folder or file name that no later step competes with can wait until the request is served. */
export const closeWhenServing: Pass = (host, prover) => {
  if (host.steps.length > MOST_STEPS) return host;
  const seesAssignments =
    hasErrorPass(host, 403) ||
    variablesIn(readByOutcome({ ...host, serving: { ...host.serving, environment: [] } })).size > 0;
  const matters = (step: Step): boolean =>
    !isRefusal(step) && (seesAssignments || step.actions.some(({ kind }) => kind !== "set"));
  const later: Step[] = [];
  const waiting: Step[] = [];
  for (const step of host.steps.toReversed()) {
    const canWait =
      canCloseWhenServing(prover, host, step) &&
      !later.some((other) => matters(other) && prover.canHold(all(step.when, other.when)));
    if (canWait) waiting.unshift(step);
    else later.push(step);
  }
  return withClosed(prover, { ...host, steps: later.toReversed() }, waiting);
};
