import { all, conjuncts, matches } from "../condition.js";
import { rewriteOf, type Host } from "../flow.js";
import { fact } from "../text.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Prover } from "../prove/prover.js";

/**
 * A rule that adds `.html` to `/gone/` makes a name that starts with `.ht`. Apache refuses that name only in a
 * folder that exists.
 */
export const makesHiddenNames = (prover: Prover, { steps }: Host): boolean =>
  steps.some((step) => {
    const path = rewriteOf(step)?.path ?? [];
    const last = path.at(-1);
    const asksForIt = conjuncts(step.when).some(({ kind }) => kind === "onDisk");
    return (
      path.length > 1 &&
      last?.kind === "literal" &&
      last.text.startsWith(".ht") &&
      !asksForIt &&
      prover.canHold(all(step.when, matches(fact("path"), regex("/$"))))
    );
  });
