import { all, conjuncts, fact, matches, regex, rewriteOf, type Step } from "../../src/plugin.js";
import type { Builder } from "./builder.js";
import { directive, group, oneLine, pattern, read, type Node } from "./tree.js";

/**
 * A rule that adds `.html` to `/gone/` makes a name that starts with `.ht`. Apache refuses that name only in a
 * folder that exists. These lines are for the location that refuses it.
 */
export function missingBeforeHidden({ host, prover }: Builder): Node[] {
  const makesHidden = (step: Step): boolean => {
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
  };
  if (!host.steps.some(makesHidden)) return [];
  const lines = [
    oneLine(["if", read("request_filename"), "~", pattern("^(?<folder>.*?)/\\.ht")], []),
    oneLine(["if", "!-d", read("folder")], [directive("return", "404")]),
  ];
  return [group(lines, { reason: "A rule can make such a name from a folder that does not exist." })];
}
