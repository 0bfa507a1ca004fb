import type { Step } from "../flow.js";
import { isCapture, stepReads } from "../inspect.js";
import { transformStep } from "../transform.js";
import type { Pass } from "./pass.js";

function withoutUnbound(step: Step): Step {
  const bound = new Set<string | undefined>();
  transformStep(step, {
    test: (test) => {
      if (test.kind === "matches") bound.add(test.binds);
      return undefined;
    },
  });
  return transformStep(step, {
    part: (part) => (part.kind === "capture" && !bound.has(part.match) ? [] : undefined),
  });
}

/** An alternative that can never match is dropped, and the captures that only it gave are then empty. */
export const emptyUnboundCaptures: Pass = (host) => ({
  ...host,
  steps: host.steps.map((step) => (stepReads(step, isCapture) ? withoutUnbound(step) : step)),
});
