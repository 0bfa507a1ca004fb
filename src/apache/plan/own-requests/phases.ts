import { all, isSet, matches, type Condition } from "../../../flow/condition.js";
import { rewriteOf, type Step } from "../../../flow/flow.js";
import { fact } from "../../../flow/text.js";
import { exactly } from "../../../regex/build-pattern.js";
import { knowingPaths, type Prover } from "../../../flow/prove/prover.js";
import { possibleValues } from "../../../flow/prove/text-values.js";
import { EXISTING, NO_LOOKUP } from "../request-kinds.js";
import { ENDED } from "../rules/rule-steps.js";

/** A host's steps, by the module that they stand for. */
export interface Phases {
  readonly access: readonly Step[];
  /** Those of mod_alias. */
  readonly redirects: readonly Step[];
  /** The folders' rules. */
  readonly rules: readonly Step[];
}

/** A page that is named as a file is taken to be there. */
export function requestFor(path: string): Condition {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const isFile = all(EXISTING, matches(fact("fileName"), exactly(name)));
  return all(matches(fact("path"), exactly(path)), ...(name.includes(".") ? [isFile] : []));
}

export const endsRules = ({ actions }: Step): boolean =>
  actions.some((action) => action.kind === "set" && action.name === ENDED);

/** Whether `later` can act in the pass after `step` has rewritten such a request. */
export function actsOnResult(prover: Prover, step: Step, request: Condition, later: Step): boolean {
  const paths = possibleValues(prover, rewriteOf(step)?.path ?? [], all(step.when, request));
  const next = all(later.when, NO_LOOKUP, isSet(fact("redirectStatus")));
  return prover.canHold(next, knowingPaths(paths));
}
