import { all, allOf, anyOf, conjuncts, not, onDisk, type Case, type Condition } from "../condition.js";
import { isRefusal, rewriteOf, type Handler, type Host, type Rewrite, type Step } from "../flow.js";
import { hasFact, isAnyFact, readByAction, stepsRead, testsOnly } from "../inspect.js";
import { conditionKey } from "../keys.js";
import { constantOf, fact, isFact } from "../text.js";
import { fitsOnePattern } from "../reduce/tests/one-pattern.js";
import { knowingPaths, type Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";
import type { Pass } from "./pass.js";
import { scriptOf } from "./result-paths.js";

const MISSING = all(not(onDisk("file", fact("diskFile"))), not(onDisk("folder", fact("diskFile"))));

/** The tests of the path in a condition that asks for nothing else but that there is neither file nor folder. */
function besidesMissing(when: Condition): Condition | undefined {
  const absent = new Set<string>();
  const rest = conjuncts(when).filter((part) => {
    const isAbsence =
      part.kind === "not" && part.test.kind === "onDisk" && isFact(part.test.filePath, "diskFile");
    if (isAbsence) absent.add(part.test.test);
    return !isAbsence;
  });
  const isMissing = absent.has("exists") || (absent.has("file") && absent.has("folder"));
  const path = allOf(rest);
  return isMissing && testsOnly(path, "path") && (rest.length === 0 || fitsOnePattern(path))
    ? path
    : undefined;
}

/** A fallback's result is not tested again, so no path info may get it refused. The script's own name is known. */
function isScriptWithPathInfo(host: Host, prover: Prover, step: Step, { path }: Rewrite): boolean {
  const results = possibleValues(prover, path, step.when);
  const refuses = ({ when, value, origin }: Case<Handler>): boolean =>
    value.kind === "closed" && origin !== undefined && prover.canHold(when, knowingPaths(results));
  return (
    host.assumptions !== undefined && scriptOf(path) !== undefined && !host.serving.handler.some(refuses)
  );
}

const isStatusPage = ({ when, value }: Case<Handler>): boolean =>
  value.kind === "closed" && value.isStatusPage === true && testsOnly(when, "path");

/** A last rule that sends every missing file to one script, a front controller, becomes part of serving. */
export const useFallbacks: Pass = (host, prover) => {
  // A server may well run the steps again for a fallback, and they must not tell the difference.
  if (stepsRead(host, isAnyFact("redirectStatus"))) return host;
  const refusedEarly = new Set(host.steps.filter(isRefusal).map(({ when }) => conditionKey(when)));
  const later: Step[] = [];
  const found: Case<Rewrite>[] = [];
  for (const step of host.steps.toReversed()) {
    const rewrite = step.actions.length === 1 ? rewriteOf(step) : undefined;
    const isSimple =
      rewrite?.then === "serve" &&
      (constantOf(rewrite.path)?.endsWith("/") === false ||
        isScriptWithPathInfo(host, prover, step, rewrite)) &&
      readByAction(rewrite).every(({ kind }) => kind === "capture" || kind === "fact");
    const when =
      isSimple && !hasFact(readByAction(rewrite), "file", "diskFile", "pathInfo")
        ? besidesMissing(step.when)
        : undefined;
    const competes = (other: { when: Condition }): boolean =>
      prover.canHold(all(step.when, MISSING, other.when));
    const isClosed = (entry: Case<Handler>): boolean =>
      entry.value.kind === "closed" && competes(entry) && !refusedEarly.has(conditionKey(entry.when));
    const closed = rewrite && when ? host.serving.handler.filter(isClosed) : [];
    if (rewrite && when && closed.every(isStatusPage) && !later.some(competes) && !found.some(competes)) {
      found.push({ when, value: rewrite, origin: step.origin });
      // The rule comes before the status page, which a fallback would not.
      const pages = anyOf(closed.map((entry) => entry.when));
      if (closed.length > 0) later.push({ ...step, when: prover.simplify(all(pages, step.when)) });
    } else later.push(step);
  }
  return {
    ...host,
    steps: later.toReversed(),
    serving: { ...host.serving, fallback: [...found, ...host.serving.fallback] },
  };
};
