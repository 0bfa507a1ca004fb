import {
  ALWAYS,
  capture,
  choice,
  conjuncts,
  constantOf,
  fact,
  fixedPrefix,
  iniValues,
  isOwnHeader,
  isSet,
  leadingLiteral,
  literal,
  matches,
  onDisk,
  onDiskAt,
  regex,
  scriptAndPathInfo,
  sequence,
  START,
  text,
  unusualScripts,
  type Handler,
  type Origin,
  type Text,
} from "../../src/plugin.js";
import { native, type Builder, type Scope } from "./builder.js";
import { buildConditional } from "./conditions.js";
import { caddyDiagnostics } from "./diagnostics.js";
import { nativeText } from "./native-terms.js";
import { at, block, directive, group, value, type Directive, type Node, type Word } from "./tree.js";
import { buildPieces, buildValue, setVariable } from "./values.js";

function environment(builder: Builder, isError: boolean, scope: Scope): Node[] {
  const { serving } = builder.host;
  const env = (name: string, source: Text, origin?: Origin): Node =>
    group([directive("env", name, buildValue(builder, nativeText(builder, source), scope))], { origin });
  for (const origin of unusualScripts(builder.prover, builder.host))
    builder.context.report(caddyDiagnostics["caddy-php-extension"](origin.span));
  for (const { name, value: setting, origin } of serving.phpSettings) {
    if (origin && constantOf(setting) === undefined)
      builder.context.report(caddyDiagnostics["caddy-php-settings-linger"](origin.span, name));
  }
  const own = serving.environment.filter(
    (entry) => entry.value.length > 0 && !isOwnHeader(entry) && entry.name !== "SCRIPT_NAME",
  );
  return [
    ...own.map((entry) => env(entry.name, entry.value, entry.origin)),
    ...iniValues(builder.host).map((entry) => env(entry.name, entry.value, entry.origin)),
    ...(isError ? [env("REDIRECT_STATUS", native("err.status_code"))] : []),
  ];
}

const fpmAddress = (address: string): string => address.replace(/^unix:/, "unix/");

function toFpm(
  builder: Builder,
  address: string,
  place: readonly Node[],
  isError: boolean,
  scope: Scope,
): Node {
  const transport = block(["transport", "fastcgi"], [...place, ...environment(builder, isError, scope)]);
  // A script that is an error page would answer 200.
  const keepStatus = isError
    ? [directive("@ok", "status", "200"), directive("replace_status", "@ok", value(at("err.status_code")))]
    : [];
  return block(["reverse_proxy", fpmAddress(address)], [transport, ...keepStatus]);
}

/** Where every script is a `.php` file in the document root, Caddy can find it by itself. */
export const isOrdinary = ({ host, prover }: Builder): boolean =>
  host.serving.alias.length === 1 &&
  !host.serving.environment.some(({ name }) => name === "SCRIPT_NAME") &&
  host.serving.handler.every(
    ({ when, value: handler }) =>
      handler.kind !== "php" || prover.implies(when, matches(fact("fileName"), regex("\\.php$"))),
  );

/** Finds a file, looking past a script's path info. */
export const scriptOrFile = (...more: readonly Word[]): Directive =>
  block(["file"], [directive("try_files", value(at("path")), ...more), directive("split_path", ".php")]);

export const SCRIPT_AND_REST = matches(fact("path"), regex("^(.*?\\.php)(/.*)?$"), "script");
export const [SCRIPT, PATH_INFO] = [capture("script", 1), capture("script", 2)];

/** Caddy's own split stops at the first `.php` even inside a name, and loses a path info of `/`. */
export function buildOrdinaryScript(
  builder: Builder,
  { address }: Handler & { kind: "php" },
  isError: boolean,
  scope: Scope,
): Node[] {
  const file = text(fact("documentRoot"), SCRIPT);
  const run = (inner: Scope): Node[] => {
    const place = Object.entries({ SCRIPT_FILENAME: file, SCRIPT_NAME: SCRIPT, PATH_INFO }).map(
      ([name, source]) => directive("env", name, buildValue(builder, source, inner)),
    );
    if (isError) return [toFpm(builder, address, place, true, inner)];
    // Left to itself, `php_fastcgi` would send every missing file to index.php.
    const only = directive("try_files", buildValue(builder, SCRIPT, inner));
    return [
      block(["php_fastcgi", fpmAddress(address)], [only, ...place, ...environment(builder, false, inner)]),
    ];
  };
  return [
    ...buildConditional(builder, onDisk("file", file), [], run, scope, "script_found"),
    directive("error", "404"),
  ];
}

/** Runs the script if it is there. A missing one is a 404 here, since PHP-FPM's own would skip the error page. */
export function buildScript(
  builder: Builder,
  { address }: Handler & { kind: "php" },
  isError: boolean,
  scope: Scope,
): Node[] {
  const { host, prover } = builder;
  const missing = directive("error", "404");
  const named = host.serving.alias.flatMap(({ when, value: disk }) => {
    const [test] = conjuncts(when);
    return disk && /\.php$/.test(leadingLiteral(disk)) && test?.kind === "matches"
      ? [fixedPrefix(test.pattern)]
      : [];
  });
  const splits = [
    ...named.map((prefix) =>
      sequence(
        START,
        { kind: "group", index: 1, body: literal(prefix) },
        { kind: "group", index: 2, body: regex("/.*") },
      ),
    ),
    scriptAndPathInfo(host),
    regex("^(.*)()$"),
  ];
  const part = (name: string, index: number): Text =>
    choice(
      name,
      splits.map((pattern) => ({
        when: matches(fact("path"), pattern, "script"),
        value: capture("script", index),
      })),
    );
  const keep = (name: string, source: Text): Text => {
    scope.before.push(setVariable(name, buildPieces(builder, nativeText(builder, source), scope)));
    return native(`vars.${name}`);
  };
  const script = keep("script_name", part("script", 1));
  const file = keep("script_file", onDiskAt(prover, host, script, ALWAYS));
  const asked = host.serving.environment.find(({ name }) => name === "SCRIPT_NAME")?.value;
  const shown = asked
    ? choice("script_name", [
        { when: isSet(asked), value: asked },
        { when: ALWAYS, value: script },
      ])
    : script;
  const place = { SCRIPT_FILENAME: file, SCRIPT_NAME: shown, PATH_INFO: part("path_info", 2) };
  const run = (inner: Scope): Node[] => {
    const lines = Object.entries(place).map(([name, source]) =>
      directive("env", name, buildValue(builder, nativeText(builder, source), inner)),
    );
    return [toFpm(builder, address, lines, isError, inner)];
  };
  return [...buildConditional(builder, onDisk("file", file), [], run, scope, "script_found"), missing];
}
