import { isAlways, isNever } from "../flow/condition.js";
import { isTerminal, type Setting, type Step } from "../flow/flow.js";
import { valueKey } from "../flow/keys.js";
import type { Prover } from "../prove/prover.js";
import type { Pass } from "./pass.js";

function simplifySetting<Value>(prover: Prover, setting: Setting<Value>): Setting<Value> {
  const possible = setting
    .map((entry) => ({ ...entry, when: prover.simplify(entry.when) }))
    .filter(({ when }) => !isNever(when));
  const cases = possible.slice(0, possible.findIndex(({ when }) => isAlways(when)) + 1);
  const otherwise = valueKey(cases.at(-1)?.value);
  while (cases.length > 1 && valueKey(cases.at(-2)?.value) === otherwise) cases.splice(-2, 1);
  return cases;
}

/** Drops the tests that the rest of a condition decides, and the steps and cases that no request reaches. */
export const simplifyConditions: Pass = (host, prover) => {
  const steps: Step[] = [];
  for (const step of host.steps) {
    const when = step.actions.length > 0 ? prover.simplify(step.when) : undefined;
    if (!when || isNever(when)) continue;
    steps.push({ ...step, when });
    if (isAlways(when) && isTerminal(step)) break;
  }
  const { serving, response } = host;
  const simplify = <Value>(setting: Setting<Value>): Setting<Value> => simplifySetting(prover, setting);
  return {
    ...host,
    steps,
    serving: {
      ...serving,
      handler: simplify(serving.handler),
      fallback: simplify(serving.fallback),
      index: simplify(serving.index),
      listing: simplify(serving.listing),
      links: simplify(serving.links),
      bodyLimit: simplify(serving.bodyLimit),
    },
    response: {
      ...response,
      errorPages: response.errorPages.map(({ status, page }) => ({ status, page: simplify(page) })),
      mediaTypes: simplify(response.mediaTypes),
      forcedType: simplify(response.forcedType),
      substitutions: simplify(response.substitutions),
      sendsEtag: simplify(response.sendsEtag),
      headers: response.headers
        .map((change) => ({ ...change, when: prover.simplify(change.when) }))
        .filter(({ when }) => !isNever(when)),
    },
  };
};
