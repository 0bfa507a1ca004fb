import {
  knowingPaths,
  all,
  allOf,
  hasFact,
  not,
  possibleValues,
  readByAction,
  readByCondition,
  type Condition,
} from "../../../src/built-in.js";
import type { Edge } from "../edge.js";
import { expressRewrite } from "./express-action.js";
import { readsPath } from "./express-condition.js";
import type { RuleList } from "./rule-list.js";
import type { Zone } from "./zone.js";

export function placeRewrites(
  { answers, rewrites }: Edge,
  guard: Condition,
  { expresser, outcomes }: Zone,
  list: RuleList,
): void {
  const { prover } = expresser;
  const byUrl = answers.filter(({ when }) => hasFact(readByCondition(when), "path", "query"));
  for (const { when, action, origin } of rewrites) {
    const own = all(guard, when);
    // Blocks and lists come after rewrites, and would take the new URL for the client's.
    const rewritten = knowingPaths(possibleValues(prover, action.path, when));
    const isCaught = byUrl.some((answer) => prover.canHold(answer.when, rewritten));
    const avoided = answers
      .filter((answer) => prover.canHold(all(own, answer.when)))
      .map((answer) => not(answer.when));
    const positions = (isCaught ? [] : expressRewrite(action, own, expresser)).map((made) => {
      const condition = allOf([made.when, ...avoided]);
      const needsPlainPath = readsPath(condition) || hasFact(readByAction(action), "path");
      return list.add(made.value, () => ({
        expression: expresser.narrow(condition).expression,
        needsPlainPath,
        span: origin?.span,
      }));
    });
    outcomes.push({
      span: origin?.span,
      what: "rewrite",
      hasMoved: positions.some((at) => at !== undefined),
    });
  }
}
