import {
  constantOf,
  fact,
  isFact,
  isRefusal,
  makesHiddenNames,
  matches,
  needsWalk,
  regex,
  rewriteOf,
  valueKey,
  type Text,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { LINE_BREAK } from "../rules/line-breaks.js";
import { directive, directivesIn, group, oneLine, pattern, read, type Node } from "../tree/tree.js";

/** For the location that refuses names starting with `.ht`. */
export function missingBeforeHidden({ host, prover }: Builder): Node[] {
  if (!makesHiddenNames(prover, host)) return [];
  const lines = [
    oneLine(["if", read("request_filename"), "~", pattern("^(?<folder>.*?)/\\.ht")], []),
    oneLine(["if", "!-d", read("folder")], [directive("return", "404")]),
  ];
  return [group(lines, { reason: "A rule can make such a name from a folder that does not exist." })];
}

const HIDDEN = "/\\.ht";

/** Whether the rules refuse every such path, and no rewrite can then make one. */
export function isRefusedEarly({ host, prover, server, whole }: Builder): boolean {
  // A part of a host does not know the rewrites that lead into it.
  if (server || whole) return false;
  const isHidden = matches(fact("fileName"), regex("^\\.ht"));
  const at = host.steps.findIndex(
    (step) => isRefusal(step) && !step.origin && prover.implies(isHidden, step.when),
  );
  if (at < 0 || needsWalk(prover, host) || host.steps.slice(0, at).some(rewriteOf)) return false;
  const rewrites = [...host.steps.map(rewriteOf), ...host.serving.fallback.map((entry) => entry.value)];
  const isHarmless = (path: Text): boolean => {
    const fixed = constantOf(path);
    if (fixed !== undefined) return !fixed.includes("/.ht");
    return isFact(path.slice(0, 1), "path") && /^\.(?!ht)\w+$/.test(constantOf(path.slice(1)) ?? "");
  };
  return rewrites.every((rewrite) => !rewrite || isHarmless(rewrite.path));
}

function testsPathFor(node: Node | undefined, source: string, status: string): boolean {
  const expected = [
    ["if", read("uri"), "~", pattern(source)],
    ["return", status],
  ];
  return (
    node !== undefined && valueKey(directivesIn([node]).map(({ words }) => words)) === valueKey(expected)
  );
}

/** The refusals of line breaks and of `.ht` files share one `if`, unless an error page would then see the line break. */
export function withOneRefusal({ host }: Builder, nodes: readonly Node[]): readonly Node[] {
  if (!host.assumptions || host.response.errorPages.some(({ status }) => status === 403)) return nodes;
  const at = nodes.findIndex((node) => testsPathFor(node, LINE_BREAK, "400"));
  const next = nodes.findIndex((node, index) => index > at && directivesIn([node]).length > 0);
  if (at < 0 || !testsPathFor(nodes[next], HIDDEN, "403")) return nodes;
  const refusal = oneLine(
    ["if", read("uri"), "~", pattern(`${HIDDEN}|${LINE_BREAK}`)],
    [directive("return", "403")],
  );
  const reason = "Apache's own .ht files, and line breaks, which could slip past the patterns below.";
  return nodes.toSpliced(at, next + 1 - at, group([refusal], { reason }));
}
