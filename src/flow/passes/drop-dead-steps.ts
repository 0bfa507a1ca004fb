import type { Condition } from "../condition.js";
import { isTerminal } from "../flow.js";
import { hasFact, readByCondition, testsOf } from "../inspect.js";
import type { Pass } from "./pass.js";

/** Each step is compared with all before it, which only pays on a config of ordinary size. */
const MOST_STEPS = 150;

/** Drops a rule that an earlier one always takes the request from. */
export const dropDeadSteps: Pass = (host, prover) => {
  if (host.steps.length > MOST_STEPS) return host;
  const answered: Condition[] = [];
  const steps = host.steps.filter((step) => {
    if (answered.some((earlier) => prover.implies(step.when, earlier))) return false;
    const reads = readByCondition(step.when);
    const staysPut = !hasFact(reads, "query") && reads.every(({ kind }) => kind !== "variable");
    if (isTerminal(step) && staysPut && testsOf(step.when).length <= 3) answered.push(step.when);
    return true;
  });
  return { ...host, steps };
};
