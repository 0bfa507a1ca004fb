import { nodeKey } from "../tree/keys.js";
import { directive, directivesIn, type Node } from "../tree/tree.js";
import type { SharedFile } from "./shared-files.js";

const FEWEST_USES = 3;
const FEWEST_LINES = 4;

const placeOf = (body: readonly Node[], name: string): number =>
  body.findIndex((node) => node.kind === "directive" && node.words[0] === name);

/** Where a script location's lines find the script, up to the one that names its pool. */
function searchIn(body: readonly Node[] = []): { from: number; lines: Node[] } | undefined {
  const from = placeOf(body, "fastcgi_split_path_info");
  const lines = body.slice(from, placeOf(body, "fastcgi_pass"));
  return from >= 0 && lines.length >= FEWEST_LINES ? { from, lines } : undefined;
}

/** Gives the commonest way to find a script a file, which each location that uses it includes. */
export function withScriptFile(blocks: readonly (readonly Node[])[]): {
  files: SharedFile[];
  blocks: Node[][];
} {
  const keyOf = (lines: readonly Node[]): string => lines.map(nodeKey).join("");
  const uses = new Map<string, { nodes: Node[]; count: number }>();
  for (const { body } of directivesIn(blocks.flat())) {
    const nodes = searchIn(body)?.lines;
    if (nodes) uses.set(keyOf(nodes), { nodes, count: (uses.get(keyOf(nodes))?.count ?? 0) + 1 });
  }
  const [commonest] = [...uses.values()].sort((a, b) => b.count - a.count);
  if (!commonest || commonest.count < FEWEST_USES)
    return { files: [], blocks: blocks.map((nodes) => [...nodes]) };

  const file = { path: "shared/find_script.conf", nodes: commonest.nodes };
  const key = keyOf(file.nodes);
  const including = (node: Node): Node => {
    if (node.kind === "group") return { ...node, nodes: node.nodes.map(including) };
    const search = searchIn(node.body);
    const body =
      search && keyOf(search.lines) === key
        ? node.body?.toSpliced(search.from, search.lines.length, directive("include", file.path))
        : node.body?.map(including);
    return { ...node, body };
  };
  return { files: [file], blocks: blocks.map((nodes) => nodes.map(including)) };
}
