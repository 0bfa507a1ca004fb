import type { Origin } from "../../../src/built-in.js";
import { block, directive, type Directive, type Node, type Word } from "../tree/tree.js";

/** Ends the name of a snippet that is written out in place unless it is imported twice. */
export const OPTIONAL = "?";

export const textOf = (word: Word | undefined): string =>
  typeof word === "string" ? word : word?.kind === "raw" ? word.source : "";

export const firstDirective = (node: Node): Directive | undefined =>
  node.kind === "group" ? node.nodes.map(firstDirective).find(Boolean) : node;

export const nameOf = (snippet: Node): string => textOf(firstDirective(snippet)?.words[0]).slice(1, -1);

export const lengthOf = (nodes: readonly Node[]): number =>
  nodes.reduce(
    (sum, node) =>
      sum + (node.kind === "group" ? lengthOf(node.nodes) : node.body ? lengthOf(node.body) + 2 : 1),
    0,
  );

/** Offers the nodes for sharing, and gives what stands for them. */
export function offer(snippets: Node[], name: string, nodes: readonly Node[]): readonly Node[] {
  if (lengthOf(nodes) < 4 || startsWithImport(nodes)) return nodes;
  snippets.push(block([`(${name}${OPTIONAL})`], nodes));
  return [directive("import", name + OPTIONAL)];
}

/** The same for nodes that print alike, but for the source lines that they name. */
export const keyOf = (nodes: readonly Node[]): string =>
  JSON.stringify(nodes, (key, value: unknown) =>
    key === "span" || (key === "origin" && !(value as Origin | undefined)?.comments.length)
      ? undefined
      : value,
  );

export function withImports(
  nodes: readonly Node[],
  change: (name: string, node: Directive) => readonly Node[],
): Node[] {
  return nodes.flatMap((node) => {
    if (node.kind === "group") return { ...node, nodes: withImports(node.nodes, change) };
    if (node.words[0] === "import") return change(textOf(node.words[1]), node);
    return node.body ? { ...node, body: withImports(node.body, change) } : node;
  });
}

export function importsOf(nodes: readonly Node[]): string[] {
  return nodes.flatMap((node) => {
    if (node.kind === "group") return importsOf(node.nodes);
    return node.words[0] === "import" ? [textOf(node.words[1])] : importsOf(node.body ?? []);
  });
}

export const startsWithImport = (nodes: readonly Node[]): boolean =>
  nodes.map(firstDirective).find(Boolean)?.words[0] === "import";
