import { allOf, conjuncts, equals, matches, not, onDisk, type Condition } from "../condition.js";
import { rewriteOf } from "../flow.js";
import { conditionKey } from "../keys.js";
import { constantOf, fact } from "../text.js";
import { literal, sequence, START } from "../../regex/build-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Pass } from "./pass.js";

const IS_MISSING = conditionKey(not(onDisk("file", fact("diskFile"))));

/** A rule that is served at once cannot go round, so it need not spare the file that it rewrites to. */
export const dropLoopGuards: Pass = (host, prover) => {
  if (!host.assumptions) return host;
  const steps = host.steps.map((step) => {
    const rewrite = rewriteOf(step);
    if (rewrite?.then !== "serve") return step;
    const parts = conjuncts(step.when);
    const file = constantOf(rewrite.path);
    const isGuard = (part: Condition): boolean => {
      if (part.kind !== "not") return false;
      if (file === undefined)
        return conditionKey(part.test) === conditionKey(equals(fact("path"), rewrite.path));
      // A script that is there fails the test for a missing file. One that is not is a 404 either way.
      return (
        file.endsWith(".php") &&
        parts.some((other) => conditionKey(other) === IS_MISSING) &&
        prover.implies(part.test, matches(fact("path"), sequence(START, literal(file), regex("(?:/|$)"))))
      );
    };
    const kept = parts.filter((part) => !isGuard(part));
    return kept.length < parts.length ? { ...step, when: allOf(kept) } : step;
  });
  return { ...host, steps };
};
