import type { Directive, Node } from "./tree.js";

const directivesIn = (nodes: readonly Node[]): Directive[] =>
  nodes.flatMap((node) =>
    node.kind === "group" ? directivesIn(node.nodes) : [node, ...directivesIn(node.body ?? [])],
  );

const replacing = (
  nodes: readonly Node[],
  change: (node: Directive) => readonly Node[] | undefined,
): Node[] =>
  nodes.flatMap((node): readonly Node[] => {
    if (node.kind !== "group")
      return change(node) ?? [{ ...node, body: node.body && replacing(node.body, change) }];
    const inner = replacing(node.nodes, change);
    return inner.length > 0 || node.nodes.length === 0 ? [{ ...node, nodes: inner }] : [];
  });

const nameOf = ({ words: [first] }: Directive): string | undefined =>
  typeof first === "string" ? /^\((.*)\)$/.exec(first)?.[1] : undefined;

/**
 * Some lines are a snippet only so that they can be given an argument. Where one other snippet alone imports them, they
 * stand in it, and it takes the argument instead.
 */
export function withoutArgumentSnippets(nodes: readonly Node[]): readonly Node[] {
  const all = directivesIn(nodes);
  const snippets = all.filter(nameOf);
  const importsOf = (snippet: Directive): Directive[] =>
    all.filter(({ words }) => words[0] === "import" && words[1] === nameOf(snippet));
  const changes = new Map<Directive, readonly Node[]>();
  for (const inner of snippets) {
    const [use, ...others] = importsOf(inner);
    if (!use || others.length > 0 || use.words.length !== 3) continue;
    const outer = snippets.find(({ body = [] }) => directivesIn(body).includes(use));
    const uses = outer ? importsOf(outer) : [];
    if (uses.length === 0 || uses.some((one) => one.words.length > 2 || changes.has(one))) continue;
    changes.set(inner, []).set(use, inner.body ?? []);
    for (const one of uses) changes.set(one, [{ ...one, words: [...one.words, ...use.words.slice(2)] }]);
  }
  return replacing(nodes, (node) => changes.get(node));
}
