import type { Span } from "../../diagnostics/diagnostic.js";
import { ALWAYS, type Condition, equals, isSet, matches, not } from "../../flow/condition.js";
import { choice, fact, requestHeader, text, type Text, variable } from "../../flow/text.js";
import { literal } from "../../regex/build-pattern.js";
import { definedName } from "../site/site.js";
import type { Place } from "./place.js";

const either = (name: string, when: Condition, yes: string, no: string): Text =>
  choice(name, [
    { when, value: text(yes) },
    { when: ALWAYS, value: text(no) },
  ]);

export const HTTPS = either("https", equals(fact("scheme"), text("https")), "on", "off");

/** The variables that stand for request headers, with the spelling that Apache puts in `Vary`. */
export const HEADER_VARIABLES: ReadonlyMap<string, string> = new Map([
  ["HTTP_ACCEPT", "Accept"],
  ["HTTP_COOKIE", "Cookie"],
  ["HTTP_FORWARDED", "Forwarded"],
  ["HTTP_HOST", "Host"],
  ["HTTP_PROXY_CONNECTION", "Proxy-Connection"],
  ["HTTP_REFERER", "Referer"],
  ["HTTP_USER_AGENT", "User-Agent"],
]);

/** The variables of mod_rewrite. `null` is one that only Apache can know. */
export const SERVER_VARIABLES: ReadonlyMap<string, Text | null> = new Map([
  ...[...HEADER_VARIABLES].map(([name, header]) => [name, requestHeader(header)] as const),
  ...Object.entries({
    API_VERSION: null,
    AUTH_TYPE: either("auth_type", isSet(fact("user")), "Basic", ""),
    CONN_REMOTE_ADDR: fact("clientAddress"),
    CONTEXT_DOCUMENT_ROOT: fact("documentRoot"),
    CONTEXT_PREFIX: text(),
    DOCUMENT_ROOT: fact("documentRoot"),
    HTTPS,
    IPV6: either("ipv6", matches(fact("clientAddress"), literal(":")), "on", "off"),
    IS_SUBREQ: either("is_subrequest", isSet(fact("lookup")), "true", "false"),
    PATH_INFO: fact("pathInfo"),
    QUERY_STRING: fact("query"),
    REMOTE_ADDR: fact("clientAddress"),
    // These two are what Apache gives while HostnameLookups and IdentityCheck are off, as they are by default.
    REMOTE_HOST: fact("clientAddress"),
    REMOTE_IDENT: text(),
    REMOTE_PORT: fact("clientPort"),
    REMOTE_USER: fact("user"),
    REQUEST_FILENAME: fact("diskFile"),
    REQUEST_METHOD: fact("method"),
    REQUEST_SCHEME: fact("scheme"),
    REQUEST_URI: fact("path"),
    SCRIPT_FILENAME: fact("diskFile"),
    SCRIPT_GROUP: null,
    SCRIPT_USER: null,
    SERVER_ADDR: fact("serverAddress"),
    SERVER_ADMIN: null,
    SERVER_NAME: fact("hostName"),
    SERVER_PORT: fact("port"),
    SERVER_PROTOCOL: fact("protocol"),
    SERVER_SOFTWARE: null,
    THE_REQUEST: fact("requestLine"),
    TIME: (["year", "month", "day", "hour", "minute", "second"] as const).flatMap(fact),
    TIME_DAY: fact("day"),
    TIME_HOUR: fact("hour"),
    TIME_MIN: fact("minute"),
    TIME_MON: fact("month"),
    TIME_SEC: fact("second"),
    TIME_WDAY: fact("weekday"),
    TIME_YEAR: fact("year"),
  }),
]);

/** Under `ServerName https://…` Apache reports that scheme, though its variable `HTTPS` stays off. */
export function namedScheme(name: string, place: Place | undefined): Text | undefined {
  if (!place || name.toUpperCase() !== "REQUEST_SCHEME") return undefined;
  return place.host.values.isNamedHttps ? text("https") : undefined;
}

export const EXPRESSION_VARIABLES: ReadonlyMap<string, Text | null> = new Map([
  ...SERVER_VARIABLES,
  ...Object.entries({
    CONN_LOG_ID: null,
    CONTENT_TYPE: fact("contentType"),
    DOCUMENT_URI: fact("path"),
    HANDLER: null,
    HTTP2: either("http2", equals(fact("protocol"), text("HTTP/2.0")), "on", "off"),
    LAST_MODIFIED: null,
    REQUEST_LOG_ID: null,
    REQUEST_STATUS: fact("status"),
  }),
]);

const namesRedirectStatus = (name: string): boolean => name.toUpperCase() === "REDIRECT_STATUS";

export const environmentValue = (name: string): Text =>
  namesRedirectStatus(name) ? fact("redirectStatus") : variable(name);

/** What `env=NAME` asks: an empty variable counts too. */
export function isDefined(name: string, span: Span): Condition {
  const mark = namesRedirectStatus(name) ? fact("redirectStatus") : variable(definedName(name));
  return not({ ...equals(mark, []), span });
}

/** Apache fills these from the named groups of a section's pattern, which the Site does not keep. */
export const isSectionCapture = (name: string): boolean => name.toUpperCase().startsWith("MATCH_");

/** Reads a request header, and adds it to those that the answer varies with. */
export function varyingHeader(name: string, varies: Set<string>): Text {
  if (name.toLowerCase() !== "host") varies.add(name);
  return requestHeader(name);
}
