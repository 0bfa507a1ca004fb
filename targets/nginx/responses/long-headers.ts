import type { Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { directive, hasDirective, type Directive, type Node } from "../tree/tree.js";

/** NGINX keeps the names of the headers that it changes in a hash, whose buckets hold no longer one. */
const LONGEST_NAME = 46;

function longName({ words: [name, header] }: Directive, directives: readonly unknown[]): string | undefined {
  if (!directives.includes(name) || typeof header !== "string") return undefined;
  const own = name === "fastcgi_param" ? (/^HTTP_(.*)/.exec(header)?.[1] ?? "") : header;
  return own.length > LONGEST_NAME ? own : undefined;
}

/** A back end's buckets can be made larger. A script's cannot, so its long names are left out. */
export function withLongHeaders(builder: Builder, server: readonly Node[]): Node[] {
  const forScript = (node: Directive) => longName(node, ["fastcgi_hide_header", "fastcgi_param"]);
  const forBackEnd = (node: Directive) => longName(node, ["proxy_hide_header", "proxy_set_header"]);
  const prune = (nodes: readonly Node[]): Node[] =>
    nodes.flatMap((node): Node[] => {
      if (node.kind === "group") return [{ ...node, nodes: prune(node.nodes) }];
      const name = forScript(node);
      if (name === undefined) return [node.body ? { ...node, body: prune(node.body) } : node];
      const { serving, response } = builder.host;
      const spelt = (header: string): string => header.toLowerCase().replaceAll("-", "_");
      const change = [...serving.requestHeaders, ...response.headers].find(
        (each) => spelt(each.name) === spelt(name),
      );
      builder.context.report(
        nginxDiagnostics["nginx-header-name-long"](
          change?.origin?.span ?? builder.span,
          change?.name ?? name,
        ),
      );
      return [];
    });
  return [
    ...(hasDirective(server, (node) => forBackEnd(node) !== undefined)
      ? [directive("proxy_headers_hash_bucket_size", "512")]
      : []),
    ...(hasDirective(server, (node) => forScript(node) !== undefined) ? prune(server) : server),
  ];
}
