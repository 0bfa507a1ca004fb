import {
  ALWAYS,
  choice,
  conjuncts,
  constantOf,
  fixedPrefix,
  hasErrorScript,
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
  text,
  unusualScripts,
  type Case,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { directive, group, pattern, read, set, type Node, type Word } from "../tree/tree.js";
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
export function scriptParameters(builder: Builder, terms: NativeTerms, request: readonly Node[]): Node[] {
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
    directive("fastcgi_param", "SCRIPT_FILENAME", scriptFile(builder)),
    directive("fastcgi_param", "PATH_INFO", read("path_info"), "if_not_empty"),
    ...request,
    ...(hasErrorScript(builder.host) ? [parameter("REDIRECT_STATUS", errorStatus)] : []),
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

export const scriptFile = (builder: Builder): Word =>
  buildValue(builder, onDiskAt(builder.prover, builder.host, native("fastcgi_script_name"), ALWAYS), {
    ...afterSteps(builder),
    inSteps: true,
  });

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
