import { constant, type Condition, type Test } from "../condition.js";
import type { Step } from "../flow.js";
import { stepReads } from "../inspect.js";
import { choice } from "../text.js";
import { transformStep } from "../transform.js";
import type { Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";
import type { Pass } from "./pass.js";

function decided(prover: Prover, step: Step, test: Test & { kind: "matches" }): Condition {
  const { languages } = prover;
  const values = possibleValues(prover, test.subject, step.when);
  const { over, under } = languages.matching(test.pattern);
  if (!prover.overlap(values, over)) return constant(false);
  return prover.overlap(values, languages.not(under)) ? test : constant(true);
}

/** Whether a target is a whole URL, a path or relative is often plain once its variables are filled in. */
export const decideChoices: Pass = (host, prover) => {
  const inStep = (step: Step): Step =>
    transformStep(step, {
      part: (part) =>
        part.kind === "choice" && part.name === "target"
          ? choice(
              part.name,
              part.cases.map(({ when, value }) => ({
                when: when.kind === "matches" && !when.binds ? decided(prover, step, when) : when,
                value,
              })),
            )
          : undefined,
    });
  const steps = host.steps.map((step) =>
    stepReads(step, ({ kind }) => kind === "choice") ? inStep(step) : step,
  );
  return { ...host, steps };
};
