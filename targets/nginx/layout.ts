import type { Diagnostic, Handler, Host, Options, Span, TargetContext } from "../../src/plugin.js";
import { nginxDiagnostics } from "./diagnostics.js";
import { commentLines, describeWarning, DOLLAR, Printer } from "./print.js";
import { block, directive, directivesIn, group, oneLine, read, type Node } from "./tree.js";

const INSTALL: Readonly<Record<Options["layout"], string>> = {
  site: "Save it in /etc/nginx/conf.d/ as NAME.conf, run nginx -t, then reload.",
  full: "Save it as /etc/nginx/nginx.conf, run nginx -t, then reload.",
  snippet:
    "Put it inside the site's server block, in place of that block's own locations, then run nginx -t.",
};

const runsOn = (handler: Handler, address: string): boolean =>
  handler.kind === "php" && handler.address === address;

/** A server's config states its own roots, names and certificates. */
export function assumptions({ options, assumed }: TargetContext, hosts: readonly Host[]): string[] {
  const isStated = hosts.some(({ server }) => server.origin !== undefined);
  const ownsServer = options.layout !== "snippet" && !isStated;
  const usesPhp =
    !isStated || hosts.some(({ serving }) => serving.handler.some(({ value }) => runsOn(value, options.php)));
  const said = [
    ...(ownsServer && assumed.has("root") ? [`the files are in ${options.root} (--root)`] : []),
    ...(ownsServer && assumed.has("serverNames")
      ? ["the site answers to any host name (--server-name)"]
      : []),
    ...(ownsServer && assumed.has("tlsCert") ? ["there is no HTTPS (--tls-cert, --tls-key)"] : []),
    ...(usesPhp && assumed.has("php") ? [`PHP-FPM listens on ${options.php} (--php)`] : []),
  ];
  return said.length > 0 ? ["Assumed:", ...said.map((line) => `  ${line}`)] : [];
}

const hasDollar = (nodes: readonly Node[]): boolean =>
  [...directivesIn(nodes)].some(({ words }) =>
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

export const wholeConfig = (http: readonly Node[], main: readonly Node[] = []): Node[] => [
  group([directive("user", "www-data"), directive("worker_processes", "auto"), ...main]),
  block(["events"], [directive("worker_connections", "1024")]),
  block(
    ["http"],
    [
      group([
        directive("include", "mime.types"),
        directive("default_type", "application/octet-stream"),
        directive("sendfile", "on"),
        directive("map_hash_max_size", "262144"),
        directive("map_hash_bucket_size", "256"),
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
  outside: readonly Node[] = [],
): string {
  const printer = new Printer(diagnostics.filter(({ severity }) => severity === "warning"));
  const elsewhere =
    outside.length > 0 ? ["", "These lines go in the http block:", ...printer.print(outside)] : [];
  const body = printer.print(nodes);
  const warnings = printer.unplacedWarnings().flatMap((warning) => ["", ...describeWarning(warning)]);
  return [...commentLines([...heading, ...warnings, ...elsewhere]), "", ...body, ""].join("\n");
}

export const startOfInput = ({ options }: TargetContext): Span => ({
  file: options.fileName,
  line: 1,
  column: 1,
  length: 0,
});

/** Prints the whole file. For a snippet, `servers` is the inside of its one server block. */
export function printLayout(
  context: TargetContext,
  hosts: readonly Host[],
  shared: readonly Node[],
  servers: readonly Node[],
): string {
  const { layout } = context.options;
  const http = [...dollarFor([...shared, ...servers]), ...shared];
  const heading = [
    `Converted from ${context.inputName} by a2n.`,
    INSTALL[layout],
    ...assumptions(context, hosts),
  ];
  if (layout !== "snippet") {
    const nodes = [...http, ...servers];
    return printFile(heading, layout === "full" ? wholeConfig(nodes) : nodes, context.diagnostics);
  }
  if (http.length > 0) {
    context.report(
      nginxDiagnostics["nginx-snippet-incomplete"](hosts[0]?.server.origin?.span ?? startOfInput(context)),
    );
  }
  return printFile(heading, servers, context.diagnostics, http);
}
