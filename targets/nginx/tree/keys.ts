import type { Node } from "./tree.js";

/** Equal for nodes that mean the same, whatever lines they came from. */
export function nodeKey(node: Node): string {
  if (node.kind === "group") return node.nodes.map(nodeKey).join("");
  return `${JSON.stringify(node.words)}${node.body ? `{${node.body.map(nodeKey).join("")}}` : ";"}`;
}
