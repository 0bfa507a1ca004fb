import { directive, type Directive, type Node, type Word } from "../tree/tree.js";

type Lacks = (path: string) => boolean;

const lacksAny = (paths: readonly Word[], lacks: Lacks): boolean =>
  paths.filter((path) => typeof path === "string" && lacks(path)).length > 0;

function standIn(node: Directive, parent: Word | undefined, lacks: Lacks): Directive {
  const [name, ...args] = node.words;
  if (parent === "log" && name === "output" && args[0] === "file") {
    const [, file] = args;
    if (typeof file === "string" && file.startsWith("/")) lacks(file.replace(/[^/]*$/, ""));
    return directive("output", "discard");
  }
  if (parent === "transport" && (name === "tls_trusted_ca_certs" || name === "tls_client_auth"))
    return lacksAny(args, lacks) ? directive("tls") : node;
  if (parent === "client_auth" && name === "trusted_ca_cert_file")
    return lacksAny(args, lacks) ? directive("mode", "request") : node;
  if (name !== "tls" || !lacksAny(args, lacks)) return node;
  return node.body ? { ...node, words: ["tls"] } : directive("vars", "certificate", "missing");
}

/** `caddy validate` opens logs and loads certificates. This swaps those for stand-ins, line for line. */
export const withStandIns = (nodes: readonly Node[], lacks: Lacks, parent?: Word): Node[] =>
  nodes.map((node) => {
    if (node.kind === "group") return { ...node, nodes: withStandIns(node.nodes, lacks, parent) };
    const [name] = node.words;
    // The rows of a table are data, whatever they look like.
    if (name === "map" || name === "basicauth" || name === "basic_auth") return node;
    return standIn({ ...node, body: node.body && withStandIns(node.body, lacks, name) }, parent, lacks);
  });

/** Caddy logs its progress as JSON, with times and addresses in memory. Only its errors and its verdict matter. */
export const summariseCheck = (printed: string): string =>
  printed
    .split("\n")
    .filter((line) => !/^\{"level":"(?:debug|info|warn)"/.test(line))
    .join("\n")
    .replace(/"ts":[\d.]+,/g, "");
