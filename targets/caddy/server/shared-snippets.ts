import { block, directive, group, raw, type Directive, type Node, type Word } from "../tree/tree.js";

/** A host's snippets, each of whose names starts with the host's `name`, and what imports them. */
export interface Owner {
  readonly name: string;
  readonly snippets: readonly Node[];
  readonly nodes: readonly Node[];
}

export interface Shared<One> {
  readonly node: Node;
  readonly users: ReadonlySet<One>;
}

/** Ends the name of a snippet that is written out in place unless it is imported twice. */
const OPTIONAL = "?";

const textOf = (word: Word | undefined): string =>
  typeof word === "string" ? word : word?.kind === "raw" ? word.source : "";

const definitionIn = (node: Node): Directive | undefined =>
  node.kind === "group" ? node.nodes.map(definitionIn).find(Boolean) : node;

const nameOf = (snippet: Node): string => textOf(definitionIn(snippet)?.words[0]).slice(1, -1);

const lengthOf = (nodes: readonly Node[]): number =>
  nodes.reduce(
    (sum, node) =>
      sum + (node.kind === "group" ? lengthOf(node.nodes) : node.body ? lengthOf(node.body) + 2 : 1),
    0,
  );

/** Offers the nodes for sharing, and gives what stands for them. */
export function offer(snippets: Node[], name: string, nodes: readonly Node[]): readonly Node[] {
  if (lengthOf(nodes) < 4) return nodes;
  snippets.push(block([`(${name}${OPTIONAL})`], nodes));
  return [directive("import", name + OPTIONAL)];
}

/** The same for nodes that print alike, but for the source lines that they name. */
const keyOf = (nodes: readonly Node[]): string =>
  JSON.stringify(nodes, (key, value: unknown) => (key === "span" ? undefined : value));

function withImports(
  nodes: readonly Node[],
  change: (name: string, node: Directive) => readonly Node[],
): Node[] {
  return nodes.flatMap((node) => {
    if (node.kind === "group") return { ...node, nodes: withImports(node.nodes, change) };
    if (node.words[0] === "import") return change(textOf(node.words[1]), node);
    return node.body ? { ...node, body: withImports(node.body, change) } : node;
  });
}

const respelt = (word: Word | undefined, source: string): Word =>
  typeof word === "string" ? source : raw(source);

const importing = (node: Directive, name: string | undefined): Directive =>
  name === undefined ? node : { ...node, words: node.words.with(1, respelt(node.words[1], name)) };

function defining(snippet: Node, name: string): Node {
  if (snippet.kind === "group")
    return { ...snippet, nodes: snippet.nodes.map((node) => defining(node, name)) };
  return { ...snippet, words: [respelt(snippet.words[0], `(${name})`)] };
}

interface Entry<One> {
  readonly node: Node;
  readonly name: string;
  /** The name without its owner's, or that of the owner's part. */
  readonly meaning: string;
  readonly users: Set<One>;
  isRepeated: boolean;
}

/** Keeps one of each snippet, under a name that is not one owner's. Those of several owners are `shared`. */
export function shareSnippets<One extends Owner>(
  owners: readonly One[],
): { shared: Shared<One>[]; own: Map<One, Pick<Owner, "snippets" | "nodes">> } {
  const kept = new Map<string, Entry<One>>();
  const bodies = owners.map((owner) => {
    const names = new Map<string, string>();
    const resolved = (nodes: readonly Node[]): Node[] =>
      withImports(nodes, (name, node) => [importing(node, names.get(name))]);
    for (const snippet of owner.snippets) {
      const name = nameOf(snippet);
      const node = group(resolved([snippet]));
      const body = definitionIn(node)?.body ?? [];
      const meaning = name.slice(owner.name.length).replace(/^(?:\.[^_]*)?_|^\./, "");
      // A snippet that is chosen by an argument is known by its name, and is short.
      const key = (lengthOf(body) > 1 ? "" : meaning) + keyOf(body);
      const entry = kept.get(key) ?? { node, name, meaning, users: new Set(), isRepeated: false };
      entry.isRepeated = kept.has(key);
      kept.set(key, entry);
      entry.users.add(owner);
      names.set(name, entry.name);
    }
    return resolved(owner.nodes);
  });

  const entries = new Map([...kept.values()].map((entry) => [entry.name, entry]));
  const counts = new Map<string, number>();
  withImports([...bodies.flat(), ...[...entries.values()].map(({ node }) => node)], (name) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return [];
  });
  const isInlined = (name: string): boolean => name.endsWith(OPTIONAL) && (counts.get(name) ?? 0) < 2;
  const written = [...entries.values()].filter(({ name }) => !isInlined(name));
  const taken = new Set([...owners, ...written].map(({ name }) => name));
  const names = new Map<string, string>();
  for (const { name, meaning } of written.filter((entry) => entry.isRepeated)) {
    const stem = (meaning.startsWith("site") ? name : meaning).replace(OPTIONAL, "");
    let free = stem;
    for (let count = 2; taken.has(free); count++) free = `${stem}_${count}`;
    taken.add(free);
    names.set(name, free);
  }
  const finished = (nodes: readonly Node[]): Node[] =>
    withImports(nodes, (name, node) => {
      const inlined = isInlined(name) ? entries.get(name) : undefined;
      return inlined ? finished(definitionIn(inlined.node)?.body ?? []) : [importing(node, names.get(name))];
    });
  const defined = written.map(({ node, name, users }) => ({
    node: group(finished([defining(node, names.get(name) ?? name)])),
    users,
  }));
  const snippetsOf = (owner: One): Node[] =>
    defined.filter(({ users }) => users.size === 1 && users.has(owner)).map(({ node }) => node);
  return {
    shared: defined.filter(({ users }) => users.size > 1),
    own: new Map(
      owners.map((owner, at) => [owner, { snippets: snippetsOf(owner), nodes: finished(bodies[at] ?? []) }]),
    ),
  };
}
