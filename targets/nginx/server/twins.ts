import { nodeKey } from "../tree/keys.js";
import { hasDirective, type Directive, type Node } from "../tree/tree.js";

const isReaching = ({ words: [name] }: Directive): boolean =>
  typeof name === "string" && /^(?:listen|http2|ssl_\w+)$/.test(name);

const keeping = (nodes: readonly Node[], test: (line: Directive) => boolean): Node[] =>
  nodes.flatMap((node): Node[] => {
    if (node.kind === "group") return [{ ...node, nodes: keeping(node.nodes, test) }];
    return test(node) ? [node] : [];
  });

const has = (nodes: readonly Node[], name: string): boolean =>
  hasDirective(nodes, ({ words }) => words[0] === name);

/** Makes one server block of two neighbours that differ only in that one speaks HTTPS. */
export function joinTwins(servers: readonly (readonly Node[])[]): (readonly Node[])[] {
  const rest = (server: readonly Node[]): string =>
    keeping(server, (line) => !isReaching(line))
      .map(nodeKey)
      .join("");
  const joined: (readonly Node[])[] = [];
  let single: readonly Node[] | undefined;
  for (const server of servers) {
    const [plain, secure] = has(server, "ssl_certificate") ? [single, server] : [server, single];
    const [head, ...others] = secure ?? [];
    const differInTls = plain && secure && has(secure, "ssl_certificate") && !has(plain, "ssl_certificate");
    if (differInTls && head?.kind === "group" && rest(plain) === rest(secure)) {
      const listening = keeping(plain.slice(0, 1), ({ words }) => words[0] === "listen");
      joined.splice(-1, 1, [{ ...head, nodes: [...listening, ...head.nodes] }, ...others]);
      single = undefined;
    } else joined.push((single = server));
  }
  return joined;
}
