import type { Options, TargetContext } from "../../src/plugin.js";
import { nginxDiagnostics } from "./diagnostics.js";
import { commentLines, describeWarning, DOLLAR, Printer } from "./print.js";
import { block, directive, directivesIn, group, oneLine, read, type Node } from "./tree.js";

const INSTALL: Readonly<Record<Options["layout"], string>> = {
  site: "Save it in /etc/nginx/conf.d/ as NAME.conf, run nginx -t, then reload.",
  full: "Save it as /etc/nginx/nginx.conf, run nginx -t, then reload.",
  snippet:
    "Put it inside the site's server block, in place of that block's own locations, then run nginx -t.",
};

function assumptions({ options, assumed }: TargetContext): string[] {
  const ownsServer = options.layout !== "snippet";
  const said = [
    ...(ownsServer && assumed.has("root") ? [`the files are in ${options.root} (--root)`] : []),
    ...(ownsServer && assumed.has("serverNames")
      ? ["the site answers to any host name (--server-name)"]
      : []),
    ...(ownsServer && assumed.has("tlsCert") ? ["there is no HTTPS (--tls-cert, --tls-key)"] : []),
    ...(assumed.has("php") ? [`PHP-FPM listens on ${options.php} (--php)`] : []),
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

const wholeConfig = (http: readonly Node[]): Node[] => [
  group([directive("user", "www-data"), directive("worker_processes", "auto")]),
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

/** Prints the whole file. For a snippet, `servers` is the inside of its one server block. */
export function printLayout(
  context: TargetContext,
  shared: readonly Node[],
  servers: readonly Node[],
): string {
  const { layout } = context.options;
  const dollar = hasDollar([...shared, ...servers])
    ? [
        group([oneLine(["geo", read(DOLLAR)], [directive("default", "$")])], {
          reason: "NGINX has no other way to write a dollar sign.",
        }),
      ]
    : [];
  const http = [...dollar, ...shared];
  if (layout === "snippet" && http.length > 0) {
    context.report(
      nginxDiagnostics["nginx-snippet-incomplete"]({
        file: context.options.fileName,
        line: 1,
        column: 1,
        length: 0,
      }),
    );
  }
  const printer = new Printer(context.diagnostics.filter(({ severity }) => severity === "warning"));
  const outside =
    layout === "snippet" && http.length > 0
      ? ["", "These lines go in the http block:", ...printer.print(http)]
      : [];
  const body = printer.print(
    layout === "snippet"
      ? servers
      : layout === "full"
        ? wholeConfig([...http, ...servers])
        : [...http, ...servers],
  );
  const warnings = printer.unplacedWarnings().flatMap((warning) => ["", ...describeWarning(warning)]);
  const header = [
    `Converted from ${context.inputName} by a2n.`,
    INSTALL[layout],
    ...assumptions(context),
    ...warnings,
    ...outside,
  ];
  return [...commentLines(header), "", ...body, ""].join("\n");
}
