import { makesHiddenNames } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { directive, group, oneLine, pattern, read, type Node } from "../tree/tree.js";

/** For the location that refuses names starting with `.ht`. */
export function missingBeforeHidden({ host, prover }: Builder): Node[] {
  if (!makesHiddenNames(prover, host)) return [];
  const lines = [
    oneLine(["if", read("request_filename"), "~", pattern("^(?<folder>.*?)/\\.ht")], []),
    oneLine(["if", "!-d", read("folder")], [directive("return", "404")]),
  ];
  return [group(lines, { reason: "A rule can make such a name from a folder that does not exist." })];
}
