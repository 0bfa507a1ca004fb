import { all, isAlways, type Case } from "../condition.js";
import { isRefusal, type Handler, type Step } from "../flow.js";
import { readByOutcome, testsOnly, variablesIn } from "../inspect.js";
import { isLocatable } from "../reduce/file-by-url.js";
import { isShortEnough } from "../reduce/tests/long-patterns.js";
import { hasErrorPass } from "./later-passes.js";
import type { Pass } from "./pass.js";

/** Longer lists are better off as the steps that they are. */
const MOST_STEPS = 400;

/** A refusal by folder or file name that no later step competes with can wait until the request is served. */
export const closeWhenServing: Pass = (host, prover) => {
  if (host.steps.length > MOST_STEPS) return host;
  const seesAssignments =
    hasErrorPass(host, 403) ||
    variablesIn(readByOutcome({ ...host, serving: { ...host.serving, environment: [] } })).size > 0;
  const matters = (step: Step): boolean =>
    !isRefusal(step) && (seesAssignments || step.actions.some(({ kind }) => kind !== "set"));
  const later: Step[] = [];
  const closed: Case<Handler>[] = [];
  for (const step of host.steps.toReversed()) {
    const isPlain =
      step.actions.length === 1 &&
      isRefusal(step) &&
      !isAlways(step.when) &&
      testsOnly(step.when, "path", "fileName");
    const canWait =
      isPlain &&
      isShortEnough(step.when) &&
      isLocatable(prover, host, step) &&
      !later.some((other) => matters(other) && prover.canHold(all(step.when, other.when)));
    if (canWait) closed.unshift({ when: step.when, value: { kind: "closed" }, origin: step.origin });
    else later.push(step);
  }
  const cases = host.serving.handler;
  const first = cases.findIndex(
    ({ when, value }) =>
      value.kind !== "proxy" || closed.some((entry) => prover.canHold(all(when, entry.when))),
  );
  const handler = cases.toSpliced(first, 0, ...closed);
  return {
    ...host,
    steps: later.toReversed(),
    serving: { ...host.serving, handler },
  };
};
