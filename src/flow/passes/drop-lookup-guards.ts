import { conjuncts } from "../condition.js";
import type { Step } from "../flow.js";
import { idleInLookups } from "./idle-lookups.js";
import { isLookupGuard, withoutLookupGuard } from "./later-passes.js";
import type { Pass } from "./pass.js";
import { sparingLookups } from "./rare-lookups.js";

/** A step that is skipped while an index page is looked up needs no such guard if it could not act there. */
export const dropLookupGuards: Pass = (host, prover) => {
  const isGuarded = ({ when }: Step): boolean => conjuncts(when).some(isLookupGuard);
  if (!host.steps.some(isGuarded)) return host;
  const isIdle = idleInLookups(host, prover);
  const steps = host.steps.map((step) => {
    if (!isGuarded(step)) return step;
    const bare = { ...step, when: withoutLookupGuard(step.when) };
    return isIdle(bare) ? bare : (sparingLookups(host, prover, bare) ?? step);
  });
  return { ...host, steps };
};
