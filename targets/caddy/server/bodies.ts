import { proversForHosts, type Host, type TargetContext } from "../../../src/built-in.js";
import { signsFor } from "../tree/print.js";
import { buildSiteBody } from "./site-body.js";
import { shareSnippets } from "./shared-snippets.js";
import { offer } from "./snippets.js";
import type { Node } from "../tree/tree.js";

export interface SiteBody {
  /** Unique, and safe in the name of a snippet or a matcher. */
  readonly name: string;
  readonly snippets: readonly Node[];
  readonly nodes: readonly Node[];
}

export interface SharedSnippet {
  readonly node: Node;
  readonly hosts: readonly Host[];
}

export function buildBodies(
  hosts: readonly Host[],
  context: TargetContext,
): { bodies: Map<Host, SiteBody>; shared: SharedSnippet[] } {
  const nextProver = proversForHosts();
  const taken = new Set<string>();
  const built = hosts.map((host) => {
    const wanted =
      (host.server.names[0] ?? "")
        .toLowerCase()
        .replace(/[^a-z\d]+/g, "_")
        .replace(/^_|_$/g, "") || "site";
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
    taken.add(name);
    const { snippets, body, errors } = buildSiteBody(host, context, nextProver(), name);
    const signs = signsFor([...snippets, ...body, ...errors]);
    // The two halves of a site often have all of this in common.
    const main = offer(snippets, `${name}.site`, [...signs, ...body]);
    const onError = errors.map((node, at) =>
      node.kind === "directive" && node.body
        ? { ...node, body: offer(snippets, `${name}.site-errors${at || ""}`, node.body) }
        : node,
    );
    return { host, name, snippets, nodes: [...main, ...onError] };
  });
  const { shared, own } = shareSnippets(built);
  return {
    bodies: new Map(built.map((one) => [one.host, { ...one, ...own.get(one) }])),
    shared: shared.map(({ node, users }) => ({ node, hosts: [...users].map(({ host }) => host) })),
  };
}

/** The body with each import replaced by what it imports. */
export function withoutImports({ snippets, nodes }: SiteBody): Node[] {
  const definitions = new Map<unknown, readonly Node[]>();
  const collect = (node: Node): void => {
    if (node.kind === "group") node.nodes.forEach(collect);
    else definitions.set(node.words[0], node.body ?? []);
  };
  snippets.forEach(collect);

  const expand = (node: Node): Node[] => {
    if (node.kind === "group") return [{ ...node, nodes: node.nodes.flatMap(expand) }];
    const [first, name] = node.words;
    if (first !== "import" || typeof name !== "string")
      return [{ ...node, body: node.body?.flatMap(expand) }];
    const imported = definitions.get(`(${name})`);
    if (!imported) throw new Error(`The snippet ${name} was never defined.`);
    return imported.flatMap(expand);
  };
  return nodes.flatMap(expand);
}

/** `handle_errors` can stand only at the top of a site block, so a host that shares its block comes in two parts. */
export function splitErrors(nodes: readonly Node[]): { main: Node[]; errors: Node[] } {
  const main: Node[] = [];
  const errors: Node[] = [];
  for (const node of nodes) {
    if (node.kind === "group") {
      const parts = splitErrors(node.nodes);
      main.push({ ...node, nodes: parts.main });
      if (parts.errors.length > 0) errors.push({ ...node, nodes: parts.errors });
    } else if (node.words[0] === "handle_errors") errors.push(...(node.body ?? []));
    else main.push(node);
  }
  return { main, errors };
}
