import {
  ALWAYS,
  capture,
  changesQuery,
  choice,
  constantOf,
  dropLeading,
  fact,
  hasFact,
  isFact,
  leadingLiteral,
  matches,
  needsEscaping,
  possibleValues,
  readByStep,
  readByText,
  regex,
  requestHeader,
  splitUrl,
  text,
  textKey,
  unescapePath,
  type Condition,
  type Part,
  type Query,
  type Redirect,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type Scope } from "../tree/builder.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { at, block, directive, raw, value, type Node } from "../tree/tree.js";
import { buildPieces, buildValue, setVariable } from "./values.js";

const THIS_SITE = text(fact("scheme"), "://", requestHeader("host"));
const RAW_QUERY = "a2n_raw_query";

/** The query with `joint` before it, when there is one. */
function oldQuery(builder: Builder, joint: "?" | "&"): Text {
  return native(
    builder.once(`query ${joint}`, () => {
      const name = builder.fresh(joint === "?" ? "with_query" : "and_query");
      const rows = [directive(raw("~(.+)"), raw(`${joint}\${1}`)), directive("default", "")];
      builder.maps.push(block(["map", value(at("query")), value(at(name))], rows));
      return name;
    }),
  );
}

export function querySuffix(builder: Builder, { added, keepsOld }: Query): Text {
  if (added.length === 0) return keepsOld ? oldQuery(builder, "?") : [];
  return text("?", added, keepsOld ? oldQuery(builder, "&") : []);
}

/** What becomes of a changed URL: it goes out in a redirect, is served, or meets more rules. */
type Fate = "sent" | "served" | "tested";

/** `rewrite` escapes what it puts in a query. Apache does not, so `%20`, `+` and `&` keep their meaning there. */
function mustStayRaw({ prover, host }: Builder, added: Text, when: Condition, fate: Fate): boolean {
  if (added.some(({ kind }) => kind === "call")) return false;
  // It also turns `a=` into `a`, which is the same to a script but not to a later rule.
  const isReadAgain = fate === "tested" && host.steps.some((step) => hasFact(readByStep(step), "query"));
  if (isReadAgain && prover.overlap(possibleValues(prover, added, when), prover.shape("=(?:&|$)")))
    return true;
  return added.some((part) => {
    const isDecoded = needsEscaping(prover, part, when, false);
    if (part.kind === "literal" || (isDecoded && fate === "sent")) return false;
    return prover.overlap(possibleValues(prover, [part], when), prover.shape(isDecoded ? "[+&]" : "[%+&=]"));
  });
}

/** `a=1&%{QUERY_STRING}` is `[QSA]` spelt out. A bare `&` before it shows only to what reads the query. */
function asAppended(query: Query, isUnread: boolean): Query {
  const [joint, old] = [query.added.at(-2), query.added.slice(-1)];
  if (query.keepsOld || !isFact(old, "query") || joint?.kind !== "literal" || !joint.text.endsWith("&"))
    return query;
  const added = text(query.added.slice(0, -2), joint.text.slice(0, -1));
  return added.length > 0 || isUnread ? { added, keepsOld: true } : query;
}

/** Changes the request's path, unless `path` is empty, and its query. A URL that is sent may hold no space. */
export function changeUrl(
  builder: Builder,
  path: Text,
  given: Query,
  when: Condition,
  scope: Scope,
  fate: Fate = "sent",
): Node[] {
  const rewrite = (to: Text): Node => directive("rewrite", "*", buildValue(builder, to, scope));
  // Sibling rewrites hide each other outside a route.
  const apart = (node: Node): Node => block(["route"], [node]);
  const query = asAppended(given, fate === "served" && /\.html?$/.test(constantOf(path) ?? ""));
  if (!changesQuery(query)) return path.length > 0 ? [rewrite(path)] : [];
  if (query.added.length === 0) {
    // After a bare `?`, Caddy would expand placeholders that a visitor put in the path.
    return constantOf(path) === undefined
      ? [apart(rewrite(path)), apart(rewrite(text("?")))]
      : [rewrite(text(path, "?"))];
  }
  if (!mustStayRaw(builder, query.added, when, fate))
    return [rewrite(text(path, "?", query.added, query.keepsOld ? text("&", fact("query")) : []))];
  const old = query.keepsOld ? text("&", fact("query")) : [];
  // Anything but a capture may read differently once the URL has changed.
  if (query.added.every(({ kind }) => kind === "literal" || kind === "capture")) {
    const added = buildValue(builder, query.added, scope);
    return [rewrite(text(path, "?", RAW_QUERY, old)), directive("uri", "replace", RAW_QUERY, added, "1")];
  }
  return [
    setVariable("new_query", buildPieces(builder, dropLeading(querySuffix(builder, query), 1), scope)),
    rewrite(text(path, "?", RAW_QUERY)),
    directive("uri", "replace", RAW_QUERY, value(at("vars.new_query"))),
  ];
}

/** The scheme and host of a URL that may be a whole one or a path, and its path. */
function originAndPath({ prover }: Builder, url: Text, when: Condition): [Text, Text] {
  const parts = splitUrl(url);
  const isPath = (rest: Text): boolean =>
    !prover.overlap(possibleValues(prover, rest, when), prover.shape("^[^/]"));
  const pathStart = url.findIndex(({ kind }) => kind === "capture");
  if (parts?.path.length === 0 && pathStart > 0 && isPath(url.slice(pathStart))) {
    const origin = url.slice(0, pathStart);
    if (splitUrl(origin)?.authority.length) return [origin, url.slice(pathStart)];
  }
  if (parts && (parts.path.length > 0 || constantOf(parts.authority) !== undefined))
    return [text(parts.scheme, "://", parts.authority), parts.path];
  if (
    leadingLiteral(url).startsWith("/") ||
    isFact(url.slice(0, 1), "path") ||
    (url.length > 0 && isPath(url))
  )
    return [THIS_SITE, url];
  const isWhole = matches(url, regex("^([a-zA-Z]+://[^/]*)(.*)"), "whole_url");
  const pick = (name: string, group: number, otherwise: Text): Text =>
    choice(name, [
      { when: isWhole, value: capture("whole_url", group) },
      { when: ALWAYS, value: otherwise },
    ]);
  return [pick("origin", 1, THIS_SITE), pick("path", 2, url)];
}

/** `redir` escapes nothing, so a decoded part goes through the request's own URL first. */
export function buildRedirect(builder: Builder, redirect: Redirect, when: Condition, scope: Scope): Node[] {
  const { url, query, escapes, status } = redirect;
  if (status === 304) return [directive("respond", "304")];
  if (
    escapes === "path-and-query" &&
    query.added.length > 0 &&
    (query.keepsOld || hasFact(query.added, "query"))
  ) {
    builder.context.report(caddyDiagnostics["caddy-query-escaped-once"](builder.span));
  }
  const fragment = redirect.fragment ? text("#", redirect.fragment) : [];
  const redir = (to: Text, inner = scope): Node =>
    directive("redir", "*", buildValue(builder, to, inner), String(status));
  const isUnsafe = (part: Part): boolean =>
    part.kind === "call" || needsEscaping(builder.prover, part, when, escapes !== "nothing");
  if (![...url, ...query.added].some(isUnsafe)) {
    // A target that began with two slashes would name another site.
    const mayLeave = constantOf(url) === undefined && leadingLiteral(url) === "/";
    return [redir(text(mayLeave ? THIS_SITE : [], url, querySuffix(builder, query), fragment))];
  }
  const [origin, path] = originAndPath(builder, url, when);
  const decoded = path.map((part) =>
    part.kind === "literal" ? { ...part, text: unescapePath(part.text) } : part,
  );
  const isFixed = readByText([...origin, ...fragment]).every(({ kind }) => kind !== "choice");
  const kept = isFixed
    ? []
    : [
        setVariable("origin", buildPieces(builder, origin, scope)),
        setVariable("fragment", buildPieces(builder, fragment, scope)),
      ];
  const addsSlash = textKey(decoded) === textKey(text(fact("path"), "/"));
  const changes = addsSlash
    ? [directive("uri", "path_regexp", raw("$"), "/"), ...changeUrl(builder, [], query, when, scope)]
    : changeUrl(
        builder,
        isFact(decoded, "path") ? [] : decoded.length > 0 ? decoded : text("/"),
        query,
        when,
        scope,
      );
  return [
    ...kept,
    ...changes,
    redir(
      isFixed
        ? text(origin, native("uri"), fragment)
        : text(native("vars.origin"), native("uri"), native("vars.fragment")),
    ),
  ];
}
