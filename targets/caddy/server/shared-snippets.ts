import { group, raw, type Directive, type Node, type Word } from "../tree/tree.js";
import { withRunsShared, type Passage } from "./repeated-runs.js";
import { firstDirective, importsOf, keyOf, lengthOf, nameOf, OPTIONAL, withImports } from "./snippets.js";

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

const respelt = (word: Word | undefined, source: string): Word =>
  typeof word === "string" ? source : raw(source);

const importing = (node: Directive, name: string | undefined): Directive =>
  name === undefined ? node : { ...node, words: node.words.with(1, respelt(node.words[1], name)) };

function defining(snippet: Node, name: string): Node {
  if (snippet.kind === "group")
    return { ...snippet, nodes: snippet.nodes.map((node) => defining(node, name)) };
  return { ...snippet, words: [respelt(snippet.words[0], `(${name})`)] };
}

/** Caddy 2.6 tells the end of a line by the next token's line number, so imported text must lie above its importer. */
function importedFirst<User>(snippets: readonly Passage<User>[]): Passage<User>[] {
  const byName = new Map(snippets.map((snippet) => [nameOf(group(snippet.nodes)), snippet]));
  const ordered = new Set<Passage<User>>();
  const add = (snippet: Passage<User> | undefined): void => {
    if (!snippet || ordered.has(snippet)) return;
    for (const name of importsOf(snippet.nodes)) add(byName.get(name));
    ordered.add(snippet);
  };
  // Those that import nothing include the ones that an argument chooses.
  snippets.filter(({ nodes }) => importsOf(nodes).length === 0).forEach(add);
  snippets.forEach(add);
  return [...ordered];
}

interface Entry<One> {
  readonly node: Node;
  readonly name: string;
  /** The name without its owner's. Once several parts have the snippet, it is without the part's too. */
  meaning: string;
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
      const body = firstDirective(node)?.body ?? [];
      const meaning = name.slice(owner.name.length + 1);
      const bare = name.slice(owner.name.length).replace(/^(?:\.[^_]*)?_|^\./, "");
      // A snippet that is chosen by an argument is known by its name, and is short.
      const key = (lengthOf(body) > 1 ? "" : bare) + keyOf(body);
      const entry = kept.get(key) ?? { node, name, meaning, users: new Set(), isRepeated: false };
      if (entry.meaning !== meaning) entry.meaning = bare;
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
  const freeName = (stem: string): string => {
    let free = stem;
    for (let count = 2; taken.has(free); count++) free = `${stem}_${count}`;
    taken.add(free);
    return free;
  };
  const names = new Map(
    written
      .filter(({ isRepeated }) => isRepeated)
      .map(({ name, meaning }) => [
        name,
        freeName((meaning.startsWith("site") ? name : meaning).replace(OPTIONAL, "")),
      ]),
  );
  const finished = (nodes: readonly Node[]): Node[] =>
    withImports(nodes, (name, node) => {
      const inlined = isInlined(name) ? entries.get(name) : undefined;
      return inlined
        ? finished(firstDirective(inlined.node)?.body ?? [])
        : [importing(node, names.get(name))];
    });
  const given = [
    ...owners.map((owner, at) => ({ nodes: finished(bodies[at] ?? []), users: new Set([owner]) })),
    ...written.map(({ node, name, users }) => ({
      nodes: finished([defining(node, names.get(name) ?? name)]),
      users,
    })),
  ];
  const passages = owners.length > 1 || names.size > 0 ? withRunsShared(given, freeName) : given;
  const defined = importedFirst(passages.slice(owners.length)).map(({ nodes, users }) => ({
    node: group(nodes),
    users,
  }));
  const snippetsOf = (owner: One): Node[] =>
    defined.filter(({ users }) => users.size === 1 && users.has(owner)).map(({ node }) => node);
  return {
    shared: defined.filter(({ users }) => users.size > 1),
    own: new Map(
      owners.map((owner, at) => [owner, { snippets: snippetsOf(owner), nodes: passages[at]?.nodes ?? [] }]),
    ),
  };
}
