import {
  allOf,
  ALWAYS,
  anyOf,
  choice,
  conjuncts,
  equals,
  fact,
  iniValues,
  isAlways,
  isNever,
  isOwnHeader,
  rewriteOf,
  testsOnly,
  text,
  type NamedValue,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type Scope } from "../tree/builder.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { runsErrorScripts } from "../responses/direct-pages.js";
import { findsFolderByName } from "../rules/host-name.js";
import { nativeText } from "../rules/native-terms.js";
import { directive, group, type Node } from "../tree/tree.js";
import { buildValue } from "../rules/values.js";

/** Caddy remembers a login for the whole request, and Apache only while the path stays where it was asked for. */
function userValues(builder: Builder): NamedValue[] {
  const { steps, serving } = builder.host;
  const asked = anyOf(
    steps
      .filter(({ actions }) => actions.some(({ kind }) => kind === "authenticate"))
      .map(({ when }) =>
        allOf(conjuncts(when).filter((part) => testsOnly(part, "path", "file", "fileName"))),
      ),
  );
  const moves =
    steps.some(rewriteOf) || serving.fallback.some(({ value }) => value) || runsErrorScripts(builder);
  if (!moves || isNever(asked) || isAlways(asked)) return [];
  const user = native("http.auth.user.id");
  const given = (name: string, inside: Text, outside: Text): NamedValue => ({
    name,
    value: choice(name, [
      { when: asked, value: inside },
      { when: ALWAYS, value: outside },
    ]),
  });
  return [given("REMOTE_USER", user, []), given("REDIRECT_REMOTE_USER", [], user)];
}

/** A config sets `HTTPS` for requests that a proxy took in, which must not blank it for Caddy's own. */
const keepingHttps = (entry: NamedValue): NamedValue =>
  entry.name === "HTTPS"
    ? {
        ...entry,
        value: choice("https", [
          { when: equals(fact("scheme"), text("https")), value: text("on") },
          { when: ALWAYS, value: entry.value },
        ]),
      }
    : entry;

/** Whether a variable that is meant for scripts is set for some requests only. Apache's own are in lower case. */
function isSometimesUnset({ name, value: [part, ...rest] }: NamedValue): boolean {
  if (rest.length > 0 || !/^(?!REDIRECT_)[A-Z][A-Z\d_]*$/.test(name)) return false;
  if (part?.kind !== "choice") return name === "HTTPS" && part?.kind === "variable";
  return !part.cases.some(({ when }) => isAlways(when)) || part.cases.some(({ value }) => value.length === 0);
}

/** The `env` lines that give a script what Apache gave it beyond Caddy's own. They come after those of `more`. */
export function buildEnvironment(builder: Builder, more: readonly NamedValue[], scope: Scope): Node[] {
  const { host, context, span } = builder;
  const { serving, server } = host;
  const own = serving.environment.filter(
    (entry) => entry.value.length > 0 && !isOwnHeader(entry) && entry.name !== "SCRIPT_NAME",
  );
  for (const { name, origin } of own.filter(isSometimesUnset))
    context.report(caddyDiagnostics["caddy-variable-empty"](origin?.span ?? span, name));
  const entries: NamedValue[] = [
    ...more,
    ...(server.clientAddressFrom ? [{ name: "REMOTE_ADDR", value: fact("clientAddress") }] : []),
    ...(findsFolderByName(host) ? [{ name: "SERVER_NAME", value: fact("hostName") }] : []),
    ...userValues(builder),
    ...own.map(keepingHttps),
    ...iniValues(host),
  ];
  return [...new Map(entries.map((entry) => [entry.name, entry])).values()].map(({ name, value, origin }) =>
    group([directive("env", name, buildValue(builder, nativeText(builder, value), scope))], { origin }),
  );
}
