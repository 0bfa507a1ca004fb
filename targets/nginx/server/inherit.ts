import { nodeKey } from "../tree/keys.js";
import { group, hasDirective, type Directive, type Node } from "../tree/tree.js";

/** Settings that a server block takes from `http`, each with a directive without which a server has no use for it. */
const INHERITED: readonly (readonly [setting: RegExp, needs: RegExp])[] = [
  [
    /^(?:client_body_timeout|send_timeout|keepalive_\w+|server_tokens|large_client_header_buffers)$/,
    /^listen$/,
  ],
  [/^(?:client_max_body_size|gzip\w*|uninitialized_variable_warn)$/, /^root$/],
  [/^ssl_(?:protocols|ciphers|prefer_server_ciphers|session_tickets)$/, /^ssl_certificate$/],
  [/^fastcgi_(?:buffer\w+|read_timeout)$/, /^fastcgi_pass$/],
];

const outermost = (nodes: readonly Node[]): Directive[] =>
  nodes.flatMap((node) => (node.kind === "group" ? outermost(node.nodes) : [node]));

const without = (nodes: readonly Node[], keys: ReadonlySet<string>): Node[] =>
  nodes.flatMap((node): Node[] => {
    if (node.kind === "group") return [{ ...node, nodes: without(node.nodes, keys) }];
    return !node.body && keys.has(nodeKey(node)) ? [] : [node];
  });

/** Moves what every server says alike to `http`. Only for a config that has no servers but these. */
export function withInherited(servers: readonly (readonly Node[])[]): { http: Node[]; servers: Node[][] } {
  const lines = new Map(servers.map((server) => [server, outermost(server).filter(({ body }) => !body)]));
  const common = INHERITED.flatMap(([setting, needs]) => {
    const isNamed = (name: RegExp) => (line: Directive) =>
      typeof line.words[0] === "string" && name.test(line.words[0]);
    const stated = servers
      .filter((server) => hasDirective(server, isNamed(needs)))
      .map((server) => (lines.get(server) ?? []).filter(isNamed(setting)));
    const keys = stated.map((own) => new Set(own.map(nodeKey)));
    return stated.length > 1
      ? (stated[0] ?? []).filter((line) => keys.every((own) => own.has(nodeKey(line))))
      : [];
  });
  const keys = new Set(common.map(nodeKey));
  return {
    http: [group(common, { reason: "The same for every site." })],
    servers: servers.map((server) => without(server, keys)),
  };
}
