import {
  ALWAYS,
  choice,
  constantOf,
  isSet,
  text,
  type Host,
  type NamedValue,
  type Origin,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type Scope } from "../tree/builder.js";
import { runsErrorScripts } from "../responses/direct-pages.js";
import { withoutLifetimeOnFailure } from "../responses/headers.js";
import { nativeText } from "../rules/native-terms.js";
import { buildEnvironment } from "./script-environment.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";
import { buildValue } from "../rules/values.js";

/** The error pages that may be scripts, or be rewritten to one. */
export const errorScripts = ({ response, serving }: Host): (Origin | undefined)[] =>
  serving.handler.some(({ value }) => value.kind === "php")
    ? response.errorPages
        .flatMap(({ page }) => page)
        .filter(({ value }) => value.kind === "page" && !STATIC.test(constantOf(value.path) ?? ""))
        .map(({ origin }) => origin)
    : [];

const STATIC = /\.(?:s?html?|txt|json|xml|svg|png|gif|jpe?g|ico)$/i;

/** Only Caddy 2.7 and later know this placeholder, and the variable `client_ip`. */
const FIRST_ARGUMENT = "{args[0]}";
const CURRENT = "current";

/** What follows the name of a snippet that calls PHP-FPM, where it is imported. */
const importArguments = ({ context }: Builder): string[] =>
  context.options.layout === "snippet" ? [] : [CURRENT];

/** PHP-FPM must be told a body's length, so one that comes in chunks is gathered first. Caddy 2.6 has no word for that. */
function buffering(builder: Builder): Node[] {
  if (importArguments(builder).length === 0) return [];
  const stem = builder.once("buffering", () => {
    const name = `${builder.name}_buffering_`;
    builder.snippets.push(
      group([block([`(${name}${CURRENT})`], [directive("request_buffers", "32MB")])], {
        reason: "A body that comes in chunks is measured for PHP-FPM.",
      }),
      group([block([raw(`(${name}${FIRST_ARGUMENT})`)], [])], {
        reason: "Caddy 2.6, which cannot measure it, takes the name as it stands and imports this instead.",
      }),
    );
    return name;
  });
  return [directive("import", raw(stem + FIRST_ARGUMENT))];
}

const UNMEASURED = '{header.Content-Length} == "" && {vars.client_ip} == null';

/** The limit keeps the test from reading a whole body into memory. */
const REFUSE_CHUNKS = group(
  [
    directive("@unmeasured", "expression", raw(UNMEASURED)),
    block(["request_body", "@unmeasured"], [directive("max_size", "1")]),
    directive("@chunked", "expression", raw(`${UNMEASURED} && {http.request.body} != ""`)),
    directive("error", "@chunked", "411"),
  ],
  { reason: "On Caddy 2.6, a body in chunks would leave PHP-FPM waiting." },
);

/** PHP-FPM names every status but 200, so an answer without one is taken to have chosen none. */
const KEEP_STATUS = group(
  [
    block(["@no_status"], [directive("status", "200"), directive("header", "!Status")]),
    directive("replace_status", "@no_status", value("0", at("err.status_code"))),
  ],
  { reason: "An error page keeps the error's status. Without an error this is 0, which changes nothing." },
);

/** Caddy writes a socket as `unix//path`. */
const asDialled = (address: Text): Text =>
  address.flatMap((part) =>
    part.kind === "choice"
      ? { ...part, cases: part.cases.map((entry) => ({ ...entry, value: asDialled(entry.value) })) }
      : text(constantOf([part])?.replace(/^unix:/, "unix/") ?? [part]),
  );

/** Hands the request to PHP-FPM, if it meets `matchers`. `place` names the script. */
export function toFpm(
  builder: Builder,
  address: Text,
  place: readonly NamedValue[],
  scope: Scope,
  ...matchers: string[]
): Node[] {
  const servesErrors = runsErrorScripts(builder);
  const status = servesErrors ? [{ name: "REDIRECT_STATUS", value: native("err.status_code") }] : [];
  const settings = [
    block(["transport", "fastcgi"], buildEnvironment(builder, [...place, ...status], scope)),
    group([directive("header_up", "-*_*"), directive("trusted_proxies", "0.0.0.0/0", "::/0")], {
      reason: "As on Apache, scripts get no header with an underscore, and X-Forwarded-Proto as it came.",
    }),
    directive("flush_interval", "-1"),
    ...buffering(builder),
    ...(servesErrors ? [KEEP_STATUS] : []),
    ...withoutLifetimeOnFailure(builder),
  ];
  const dialled = asDialled(address);
  const upstream = constantOf(dialled) ?? buildValue(builder, nativeText(builder, dialled), scope);
  return [REFUSE_CHUNKS, block(["reverse_proxy", ...matchers, upstream], settings)];
}

/** The `SCRIPT_NAME` that a script sees: the one that the config sets, or else its own. */
export function shownName({ host }: Builder, own: Text): Text {
  const asked = host.serving.environment.find(({ name }) => name === "SCRIPT_NAME")?.value;
  if (!asked) return own;
  return choice("script_name", [
    { when: isSet(asked), value: asked },
    { when: ALWAYS, value: own },
  ]);
}

/** Calls a snippet that runs a script. */
export const importRunner = (builder: Builder, runner: string): Node[] => [
  directive("import", runner, ...importArguments(builder)),
];
