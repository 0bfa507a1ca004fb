import { nodeKey } from "../tree/keys.js";
import { $, directivesIn, type Directive, type Node, type Word } from "../tree/tree.js";

/** One host's config. */
export interface Built {
  /** What stands outside its server block. */
  readonly http: readonly Node[];
  /** The inside of that block. */
  readonly server: readonly Node[];
}

const variablesOf = (word: Word | undefined): string[] =>
  typeof word === "object" && word.kind === "value"
    ? word.pieces.flatMap((piece) => (typeof piece === "string" ? [] : piece.variable))
    : [];

function headOf(node: Node): Directive | undefined {
  if (node.kind === "directive") return node;
  return node.nodes.length === 1 && node.nodes[0] ? headOf(node.nodes[0]) : undefined;
}

/** The name that a map, a geo or a log format declares. */
function declaredBy(node: Node): string | undefined {
  const words = headOf(node)?.words ?? [];
  if (words[0] === "log_format" && typeof words[1] === "string") return words[1];
  return words[0] === "map" || words[0] === "geo" ? variablesOf(words.at(-1))[0] : undefined;
}

function renamed(node: Node, names: ReadonlyMap<string, string>): Node {
  if (node.kind === "group") return { ...node, nodes: node.nodes.map((inner) => renamed(inner, names)) };
  const formatAt = node.words[0] === "access_log" ? 2 : node.words[0] === "log_format" ? 1 : -1;
  const words = node.words.map((word, at): Word => {
    if (typeof word === "string") return at === formatAt ? (names.get(word) ?? word) : word;
    if (word.kind === "regex") return word;
    const pieces = word.pieces.map((piece) =>
      typeof piece === "string" ? piece : $(names.get(piece.variable) ?? piece.variable),
    );
    return { ...word, pieces };
  });
  return { ...node, words, body: node.body?.map((inner) => renamed(inner, names)) };
}

function withoutUnread({ http, server }: Built): Built {
  const reads = (nodes: readonly Node[]): string[] =>
    directivesIn(nodes).flatMap(({ words }) => words.flatMap(variablesOf));
  const maps = new Map(http.map((node) => [headOf(node)?.words[0] === "map" && declaredBy(node), node]));
  const isMap = (node: Node): boolean => headOf(node)?.words[0] === "map";
  const read = new Set(reads([...server, ...http.filter((node) => !isMap(node))]));
  for (const name of read) for (const other of reads([maps.get(name) ?? []].flat())) read.add(other);
  return { http: http.filter((node) => !isMap(node) || read.has(declaredBy(node) ?? "")), server };
}

/** Declares once the maps and log formats that hosts have in common. They come back as `common`. */
export function withSameTables(hosts: readonly Built[]): { common: Node[]; hosts: Built[] } {
  const known = new Map<string, { readonly name: string; readonly node: Node }>();
  const common = new Set<Node>();
  const merged = hosts.map(withoutUnread).map(({ http, server }) => {
    const names = new Map<string, string>();
    const keys = new Set<string>();
    const own = http.flatMap((given) => {
      const node = renamed(given, names);
      const name = declaredBy(node);
      if (name === undefined) return [node];
      let key = nodeKey(renamed(node, new Map([[name, ""]])));
      // A map keeps its first value, so two alike in one host may be read at different times.
      while (keys.has(key)) key += "+";
      keys.add(key);
      const earlier = known.get(key);
      if (!earlier) {
        known.set(key, { name, node });
        return [node];
      }
      names.set(name, earlier.name);
      common.add(earlier.node);
      return [];
    });
    return { own, names, server };
  });
  return {
    common: [...known.values()].flatMap(({ node }) => (common.has(node) ? [node] : [])),
    hosts: merged.map(({ own, names, server }) => {
      const rename = (node: Node): Node => (names.size > 0 ? renamed(node, names) : node);
      return { http: own.filter((node) => !common.has(node)).map(rename), server: server.map(rename) };
    }),
  };
}
