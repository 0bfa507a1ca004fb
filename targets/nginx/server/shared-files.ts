import { nodeKey } from "../tree/keys.js";
import { directive, directivesIn, hasDirective, type Node } from "../tree/tree.js";

/* Lines that follow one another alike in several server blocks become a file that each includes. */

/** Fewer lines are easier read where they are. */
const FEWEST_LINES = 5;

export interface SharedFile {
  readonly path: string;
  readonly nodes: readonly Node[];
}

interface Line {
  readonly node: Node;
  readonly key: string;
}

const has = (nodes: readonly Node[], name: string): boolean =>
  hasDirective(nodes, ({ words }) => words[0] === name);

/** The folder that a location is for, if it is an alias's and so gets a file of its own. */
function mountName(node: Node): string | undefined {
  const [location, ...inside] = directivesIn([node]);
  const match = location?.words[0] === "location" ? location.words[2] : undefined;
  if (!has(inside, "location") && !has(inside, "root")) return undefined;
  const source = typeof match === "string" ? match : match?.kind === "regex" ? match.source : "";
  return source
    .replace(/\(\?:.*/, "")
    .match(/[a-z\d]+/gi)
    ?.join("-")
    .toLowerCase()
    .slice(0, 40);
}

function nameOf(nodes: readonly Node[]): string {
  const mount = nodes[0] && mountName(nodes[0]);
  if (mount) return mount;
  if (has(nodes, "location")) return "locations";
  if (has(nodes, "fastcgi_param")) return "script-parameters";
  if (has(nodes, "proxy_set_header")) return "proxy-settings";
  return has(nodes, "if") || has(nodes, "rewrite") ? "rules" : "settings";
}

const isScriptParameters = (node: Node): boolean => node.kind === "group" && has([node], "fastcgi_param");

/** The first node of each server, which says where it listens and what it is called, stays in its block. */
export function withSharedFiles(servers: readonly (readonly Node[])[]): {
  files: SharedFile[];
  servers: Node[][];
} {
  const lines = servers.map((server) =>
    server.slice(1).flatMap((node): Line[] => {
      const key = nodeKey(node);
      return key ? [{ node, key }] : [];
    }),
  );
  // A line is told by its text and by how often that came before in its server.
  const places = new Map<string, string>();
  const named = lines.map((own, server) => {
    const counts = new Map<string, number>();
    return own.map(({ node, key }): Line => {
      counts.set(key, (counts.get(key) ?? 0) + 1);
      const name = `${counts.get(key)} ${key}`;
      places.set(name, `${places.get(name) ?? ""}${server},`);
      return { node, key: name };
    });
  });
  const next = new Map<string, string | undefined>();
  for (const own of named)
    for (const [at, { key }] of own.entries()) {
      const following = own[at + 1]?.key;
      next.set(key, !next.has(key) || next.get(key) === following ? following : undefined);
    }
  const standsAlone = ({ node }: Line): boolean => mountName(node) !== undefined || isScriptParameters(node);
  const goesOn = (last: Line, line: Line): boolean =>
    next.get(last.key) === line.key &&
    places.get(last.key) === places.get(line.key) &&
    !standsAlone(last) &&
    !standsAlone(line);

  const files = new Map<string, SharedFile>();
  const counts = new Map<string, number>();
  const place = (run: readonly Line[]): Node[] => {
    const nodes = run.map(({ node }) => node);
    const key = run[0]?.key ?? "";
    if (!/,./.test(places.get(key) ?? "") || directivesIn(nodes).length < FEWEST_LINES) return nodes;
    let file = files.get(key);
    if (!file) {
      const name = nameOf(nodes);
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      files.set(key, (file = { path: `shared/${name}${count > 1 ? `_${count}` : ""}.conf`, nodes }));
    }
    return [directive("include", file.path)];
  };
  const including = named.map((own, at) => {
    const runs: Line[][] = [];
    for (const line of own) {
      const run = runs.at(-1);
      const last = run?.at(-1);
      if (run && last && goesOn(last, line)) run.push(line);
      else runs.push([line]);
    }
    return [...(servers[at]?.slice(0, 1) ?? []), ...runs.flatMap(place)];
  });
  return { files: [...files.values()], servers: including };
}
