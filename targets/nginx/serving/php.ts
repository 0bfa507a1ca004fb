import {
  ALWAYS,
  choice,
  conjuncts,
  constantOf,
  fixedPrefix,
  iniValues,
  isOwnHeader,
  leadingLiteral,
  literal,
  onDiskAt,
  printPcre,
  regex,
  requestHeaderValues,
  scriptAndPathInfo,
  sequence,
  START,
  scriptMark,
  text,
  unusualScripts,
  type Case,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { block, directive, group, pattern, read, set, type Node, type Word } from "../tree/tree.js";
import { afterSteps, buildValue, headerSuffix } from "../rules/values.js";

const RESPONSE_BUFFERS = group(
  [
    directive("fastcgi_buffering", "off"),
    directive("fastcgi_buffer_size", "128k"),
    directive("fastcgi_buffers", "4", "128k"),
  ],
  { reason: "Output goes out as a script flushes it, and its headers may be large." },
);

/** What every script is given. `request` corrects what the included file says. */
export function scriptParameters(
  builder: Builder,
  terms: NativeTerms,
  request: readonly Node[],
  tellsStatus: boolean,
): Node[] {
  const { server, serving } = builder.host;
  const { report } = builder.context;
  for (const { span } of unusualScripts(builder.prover, builder.host))
    report(nginxDiagnostics["nginx-php-extension"](span));
  if (serving.phpPool)
    builder.phpPool = buildValue(builder, terms.text(serving.phpPool), afterSteps(builder));
  const parameter = (name: string, source: Text): Node => {
    const optional = constantOf(source) ? [] : ["if_not_empty"];
    return directive(
      "fastcgi_param",
      name,
      buildValue(builder, terms.text(source), afterSteps(builder)),
      ...optional,
    );
  };
  const errorStatus = choice("error_status", [
    { when: { kind: "equals", left: native("status"), right: text("000") }, value: [] },
    { when: ALWAYS, value: native("status") },
  ]);
  return [
    directive("include", "fastcgi_params"),
    directive("fastcgi_param", "SCRIPT_FILENAME", scriptFile(builder, scriptMark(builder.host))),
    directive("fastcgi_param", "PATH_INFO", read("path_info"), "if_not_empty"),
    ...request,
    ...(tellsStatus ? [parameter("REDIRECT_STATUS", errorStatus)] : []),
    ...serving.environment
      .filter((entry) => entry.value.length > 0 && !isOwnHeader(entry))
      .map((entry) => group([parameter(entry.name, entry.value)], entry)),
    ...requestHeaderValues(serving.requestHeaders).map((entry) =>
      group([parameter(`HTTP_${headerSuffix(entry.name).toUpperCase()}`, entry.value)], entry),
    ),
    ...iniValues(builder.host).map((entry) => group([parameter(entry.name, entry.value)], entry)),
    RESPONSE_BUFFERS,
    ...(server.timeoutSeconds === undefined
      ? []
      : [directive("fastcgi_read_timeout", `${server.timeoutSeconds}s`)]),
  ];
}

export const scriptFile = (builder: Builder, mark = ""): Word =>
  buildValue(
    builder,
    text(mark, onDiskAt(builder.prover, builder.host, native("fastcgi_script_name"), ALWAYS)),
    {
      ...afterSteps(builder),
      inSteps: true,
    },
  );

/** Splits off the path info. The script must then be found to exist, or PHP looks for one further up. */
export function findScript({ host }: Builder, alias: Case<Text> | undefined): Node[] {
  const test = alias && /\.php$/.test(leadingLiteral(alias.value)) ? conjuncts(alias.when)[0] : undefined;
  // An alias for a script is the script's name.
  const name = test?.kind === "matches" ? fixedPrefix(test.pattern) : "";
  const split = name
    ? sequence(START, { kind: "group", index: 9, body: literal(name) }, regex("(/.*)$"))
    : scriptAndPathInfo(host);
  return [
    directive("fastcgi_split_path_info", pattern(printPcre(split).source)),
    set("path_info", read("fastcgi_path_info")),
  ];
}

/** A script location's usual regex, perhaps for one folder. */
const SCRIPTS_IN = /^(?:\^((?:\/[\w~-]+)+\/)\.\*)?\\\.php\(\?:\/\|\$\)$/;

/**
 * Where a location's own regex can split off the path info, it needs no lines for that: `try_files` leaves the
 * script's name in `$uri`.
 */
export function splittingLocation(
  { host }: Builder,
  source: string,
  body: readonly Node[],
): Node | undefined {
  const found = SCRIPTS_IN.exec(source);
  const at = body.findIndex(
    (node) => node.kind === "directive" && node.words[0] === "fastcgi_split_path_info",
  );
  const search = body[at + 2];
  if (!found || at < 0 || search?.kind !== "directive" || search.words[0] !== "try_files") return undefined;
  if (printPcre(scriptAndPathInfo(host)).source !== "^(.*?\\.php)(/.*)$") return undefined;
  // A line break must neither hide a script nor end its name.
  const split = `^(?<script_name>${found[1] ?? ""}[\\s\\S]*?\\.php)(?<path_info>/.*)?\\z`;
  const tryScript = directive("try_files", read("script_name"), ...search.words.slice(2));
  return block(["location", "~", pattern(split)], body.toSpliced(at, 3, tryScript));
}
