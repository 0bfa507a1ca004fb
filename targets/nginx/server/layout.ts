import {
  assumptions,
  commentLines,
  DEBIAN,
  startOfInput,
  type Diagnostic,
  type Host,
  type Options,
  type TargetContext,
} from "../../../src/built-in.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { hashSizes } from "./hash-sizes.js";
import { DOLLAR, Printer } from "../tree/print.js";
import { block, directive, group, hasDirective, oneLine, read, type Node } from "../tree/tree.js";

const INSTALL: Readonly<Record<Options["layout"], string>> = {
  site: "Save it in /etc/nginx/conf.d/ as NAME.conf, run nginx -t, then reload.",
  full: "Save it as /etc/nginx/nginx.conf, run nginx -t, then reload.",
  snippet:
    "Put it inside the site's server block, in place of that block's own locations, then run nginx -t.",
};

const hasDollar = (nodes: readonly Node[]): boolean =>
  hasDirective(nodes, ({ words }) =>
    words.some(
      (word) =>
        typeof word !== "string" &&
        word.kind === "value" &&
        word.pieces.some((piece) => typeof piece === "string" && piece.includes("$")),
    ),
  );

/** Defines the variable that stands for a dollar sign, if the nodes need it. */
export const dollarFor = (nodes: readonly Node[]): Node[] =>
  hasDollar(nodes)
    ? [
        group([oneLine(["geo", read(DOLLAR)], [directive("default", "$")])], {
          reason: "NGINX has no other way to write a dollar sign.",
        }),
      ]
    : [];

export const wholeConfig = (
  { platform = DEBIAN }: TargetContext,
  http: readonly Node[],
  main: readonly Node[] = [],
  included: readonly Node[] = [],
): Node[] => [
  group([directive("user", platform.nginxUser), directive("worker_processes", "auto"), ...main]),
  block(["events"], [directive("worker_connections", "1024")]),
  block(
    ["http"],
    [
      group([
        directive("include", "mime.types"),
        directive("types_hash_max_size", "4096"),
        directive("default_type", "application/octet-stream"),
        directive("sendfile", "on"),
        ...hashSizes([...http, ...included]),
      ]),
      ...http,
    ],
  ),
];

/** A warning stands by the lines that it is about, or else under the heading. */
export function printFile(
  heading: readonly string[],
  nodes: readonly Node[],
  diagnostics: readonly Diagnostic[],
  sourceMap?: TargetContext["sourceMap"],
  outside: readonly Node[] = [],
): string {
  const printer = new Printer(diagnostics);
  const elsewhere =
    outside.length > 0 ? ["", "These lines go in the http block:", ...printer.print(outside)] : [];
  // Those lines become part of the heading, which is not mapped.
  printer.takeMappings(0);
  const body = printer.print(nodes);
  const top = [...commentLines([...heading, ...printer.unplacedWarnings(), ...elsewhere]), ""];
  if (sourceMap) for (const mapping of printer.takeMappings(top.length)) sourceMap.push(mapping);
  return [...top, ...body, ""].join("\n");
}

/** Prints the whole file. For a snippet, `servers` is the inside of its one server block. */
export function printLayout(
  context: TargetContext,
  hosts: readonly Host[],
  shared: readonly Node[],
  servers: readonly Node[],
): string {
  const {
    options: { layout },
    diagnostics,
    sourceMap,
  } = context;
  const http = [...dollarFor([...shared, ...servers]), ...shared];
  const heading = [
    `Converted from ${context.inputName} by a2n.`,
    INSTALL[layout],
    ...assumptions(context, hosts),
  ];
  if (layout !== "snippet") {
    const nodes = [...http, ...servers];
    return printFile(
      heading,
      layout === "full" ? wholeConfig(context, nodes) : nodes,
      diagnostics,
      sourceMap,
    );
  }
  if (http.length > 0) {
    context.report(
      nginxDiagnostics["nginx-snippet-incomplete"](hosts[0]?.server.origin?.span ?? startOfInput(context)),
    );
  }
  return printFile(heading, servers, diagnostics, sourceMap, http);
}
