import {
  all,
  allOf,
  areStable,
  canBeUntidy,
  changesQuery,
  hasFact,
  isCapture,
  isFact,
  isStable,
  isTerminal,
  knowingPaths,
  not,
  possibleValues,
  readByHost,
  readByText,
  rewriteOf,
  testsOf,
  testsOnly,
  type Step,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import type { NativeTerms } from "./native-terms.js";

/* After a `rewrite` with no flag, the directives below it see the new path. That can stand for another pass. */

/** Each rewrite is weighed against the steps above it, which only pays near the top. */
const MOST_ABOVE = 40;

const restarts = (step: Step): boolean => (rewriteOf(step)?.then ?? "serve") !== "serve";

/** A login or a list of addresses may have left the steps for a place that the next pass goes through. */
const checksVisitor = ({ when, actions }: Step): boolean =>
  actions.some(({ kind }) => kind === "authenticate") ||
  testsOf(when).some(({ kind }) => kind === "inNetwork");

/** Whether the step would only give variables the values that it gave them before. */
const onlyRepeats = (step: Step, steps: readonly Step[]): boolean =>
  isStable(step.when) &&
  step.actions.every((action) => {
    if (action.kind !== "set") return false;
    const reads = readByText(action.value);
    const setsToo = (other: Step): boolean =>
      other !== step && other.actions.some((one) => one.kind === "set" && one.name === action.name);
    return areStable(reads) && !reads.some(isCapture) && !steps.some(setsToo);
  });

/** Whether the next pass would get past this rewrite, and all above it, with nothing done. */
function canGoOn({ prover }: Builder, terms: NativeTerms, steps: readonly Step[], step: Step): boolean {
  const place = steps.indexOf(step);
  const rewrite = rewriteOf(step);
  if (
    place > MOST_ABOVE ||
    rewrite?.then !== "restart" ||
    step.actions.length > 1 ||
    changesQuery(rewrite.query) ||
    !testsOnly(step.when, "path") ||
    !rewrite.path.every((part) => part.kind === "literal" || isCapture(part) || isFact([part], "path")) ||
    canBeUntidy(prover, rewrite.path, step.when)
  )
    return false;
  const above = steps.slice(0, place).filter((other) => !onlyRepeats(other, steps));
  if (!above.every(isTerminal)) return false;
  const tests = above.filter(({ when }) => !isStable(when)).map((other) => terms.step(other).when);
  const passed = allOf(tests.filter((when) => testsOnly(when, "path")).map(not));
  const results = possibleValues(prover, rewrite.path, all(step.when, passed));
  return (
    !prover.overlap(results, prover.shape("^/\\.")) &&
    ![...tests, step.when].some((when) => prover.canHold(when, knowingPaths(results)))
  );
}

/** The rewrites that need no flag, if that leaves none that begins another pass. */
export function rewritesGoingOn(builder: Builder, terms: NativeTerms, steps: readonly Step[]): Set<Step> {
  const { host } = builder;
  const rewrites = steps.filter(restarts);
  const isPossible =
    rewrites.length > 0 &&
    host.assumptions !== undefined &&
    !builder.server &&
    builder.late.length === 0 &&
    !terms.walks &&
    !terms.keepsPath &&
    !host.steps.some(checksVisitor) &&
    !hasFact(readByHost(host), "redirectStatus", "lookup") &&
    rewrites.every((step) => canGoOn(builder, terms, steps, step));
  return new Set(isPossible ? rewrites : []);
}
