import {
  all,
  allOf,
  ALWAYS,
  conjuncts,
  disjuncts,
  isAlways,
  isNever,
  not,
  type Case,
  type Condition,
} from "../condition.js";
import { isTerminal, type Setting, type Step } from "../flow.js";
import { testsOnly, bindsCaptures } from "../inspect.js";
import { valueKey } from "../keys.js";
import { isPathTest } from "../prove/plain-paths.js";
import type { Prover } from "../prove/prover.js";
import type { Pass } from "./pass.js";

/** How many cases are worth weighing against each other. */
const MOST_CASES = 8;

/** "Everywhere but here" reads better as "here" first, and then everywhere. */
function exceptionsFirst<Value>(setting: Setting<Value>): Setting<Value> {
  const isExcepting = ({ when }: Case<Value>): boolean =>
    when.kind !== "constant" && conjuncts(when).every((part) => part.kind === "not" && isPathTest(part.test));
  const at = setting.findIndex(isExcepting);
  const entry = setting[at];
  if (!entry || setting.length - at > MOST_CASES) return setting;
  const exceptions = disjuncts(not(entry.when)).flatMap((here) =>
    setting.slice(at + 1).map((later) => ({ ...later, when: all(here, later.when) })),
  );
  return [...setting.slice(0, at), ...exceptions, { ...entry, when: ALWAYS }];
}

function simplifySetting<Value>(prover: Prover, setting: Setting<Value>): Setting<Value> {
  const passed: Condition[] = [];
  const possible = exceptionsFirst(setting).flatMap((entry) => {
    const own = prover.simplify(entry.when);
    if (!isAlways(own) && !prover.canHold(all(own, allOf(passed)))) return [];
    // A target may test a name otherwise than Apache does, so only earlier tests of the path are relied on.
    const known = allOf(passed.filter((earlier) => testsOnly(earlier, "path")));
    const when = isAlways(known)
      ? own
      : allOf(conjuncts(own).filter((part) => bindsCaptures(part) || !prover.implies(known, part)));
    if (testsOnly(when, "path", "fileName") && passed.length < MOST_CASES) passed.push(not(when));
    return [{ ...entry, when }];
  });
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
    steps.push(when === step.when ? step : { ...step, when });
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
      fallback: serving.fallback.map((entry) => ({ ...entry, when: prover.simplify(entry.when) })),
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
      skipsCompression: response.skipsCompression && simplify(response.skipsCompression),
      includedTypes: response.includedTypes && simplify(response.includedTypes),
      substitutions: simplify(response.substitutions),
      sendsEtag: simplify(response.sendsEtag),
      headers: response.headers
        .map((change) => ({ ...change, when: prover.simplify(change.when) }))
        .filter(({ when }) => !isNever(when)),
    },
  };
};
