// Puts the interpreter's answers in the terms in which the judge records Apache's.
import { unescapeBytes } from "../../../src/flow/escape.js";
import { fromBytes } from "../../../src/regex/bytes.js";

export const UNSTABLE =
  /^(?:date|server|etag|last-modified|expires|connection|keep-alive|content-length|x-powered-by|vary|content-type)$/;
const PHP_DEFAULTS = { upload_max_filesize: "2M" };
const DEFAULT_HEADERS = {
  "user-agent": "Mozilla/5.0 (X11; Linux x86_64)",
  accept: "*/*",
  connection: "close",
};

export function readRequest(line: string, time: Date) {
  const [first, ...extras] = line.split(" | ");
  const [method, url] = first.split(" ");
  const headers = { ...DEFAULT_HEADERS, ...(/^(?:POST|PUT)$/.test(method) && { "content-length": "0" }) };
  for (const [name, value] of extras.map((extra) => extra.split(/: (.*)/)))
    if (value !== undefined) headers[name.toLowerCase()] = value;
  const clientAddress = extras.find((extra) => extra.startsWith("from "))?.slice(5) ?? "127.77.0.9";
  return { method, url, headers, clientAddress, time };
}

/**
 * Like the judge, this leaves out other methods than GET on static files. It also leaves out `/bounce`, where
 * the judge's back end redirects: the interpreter stops at the back end's URL.
 */
export const isComparable = ({ request, route }) =>
  !(route.status === 302 && /\/bounce(?: |$)/.test(request)) &&
  (request.startsWith("GET") || ![200, 405].includes(route.status) || route.served?.startsWith("{"));

/** What the judge looks at in a case: what `observe.txt` lists, and what the config speaks of. */
export function observedIn(texts: Record<string, string>, observe: string, files: string[]) {
  const [headers, typed, env, ini, bodies] = Array.from({ length: 5 }, () => new Set<string>());
  const configs = Object.entries(texts).filter(([name]) =>
    /(?:^|\/)\.htaccess$|^\/etc\/site\/apache\.conf$/.test(name),
  );
  for (const line of configs.flatMap(([, text]) => text.replace(/\\\r?\n/g, "").split("\n"))) {
    const words = [...line.matchAll(/"((?:\\.|[^"\\])*)"|'([^']*)'|((?:\\.|\S)+)/g)];
    const [written = "", ...args] = words.map((word) => word[1] ?? word[2] ?? word[3]);
    const name = written.toLowerCase();
    const lowered = args.map((arg) => arg.toLowerCase());
    if (name === "header")
      headers.add(lowered.filter((arg) => !/^(?:always|onsuccess)$/.test(arg))[1]?.replace(/:$/, ""));
    if (/^expires(?:bytype|default)$/.test(name)) headers.add("cache-control");
    if (/^add(?:type|charset)$/.test(name) && !/php|cgi/.test(args[0]))
      for (const extension of lowered.slice(1)) typed.add(extension.replace(/^\./, ""));
    if (name === "setenv") env.add(args[0]);
    if (name === "errordocument") bodies.add(args[1]);
  }
  for (const [kind, value] of observe.split("\n").map((line) => line.split(" ")))
    ({ headers, typed, env, ini })[kind]?.add(value);
  return { headers, typed, env, ini, bodies, staged: new Set(files) };
}

function canonicalQuery(query: string): string {
  const decode = (part: string) => unescapeBytes(part.replaceAll("+", " "));
  const pairs = query.split("&").filter(Boolean);
  return pairs.map((pair) => decode(pair.includes("=") ? pair : `${pair}=`).replaceAll("&", "%26")).join("&");
}

export function canonicalUrl(url: string): string {
  const [, written, authority = "", path, query = "", fragment] =
    /^(?:([^:/?#]+):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(url);
  const scheme = written?.toLowerCase();
  const host = authority.toLowerCase().replace(scheme === "https" ? /:443$/ : /:80$/, "");
  const decoded = path.split("/").map((segment) => unescapeBytes(segment).replaceAll("/", "%2F"));
  const search = canonicalQuery(query);
  return `${scheme}://${host}${decoded.join("/") || "/"}${search && `?${search}`}${fragment ? `#${fragment}` : ""}`;
}

export function headerValue(name: string, values: string[]): string {
  const rounded = (token: string) =>
    token.replace(/max-age=(\d{4,})/, (_, age) => `max-age=${Math.round(age / 300) * 300}`);
  const tokens = values.flatMap((value) => value.split(",")).map((token) => token.trim());
  return [...new Set(name === "cache-control" ? tokens.map(rounded) : tokens)]
    .filter(Boolean)
    .sort()
    .join(", ");
}

const withoutEmpty = (fields: object) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value));

/** One flat object for a recorded answer. Of what a back end saw, only the URL is kept. */
export function readRecord({ route: { status, location, served = "" }, headers }) {
  const echoed = served.startsWith("{") ? JSON.parse(served) : { served };
  const fields = echoed.proxied ? { proxied: echoed.proxied } : echoed;
  return withoutEmpty({ status, location, ...fields, REQUEST_URI: "", ...headers });
}

function servedFields({ outcome, status, substitutions }, observed) {
  switch (outcome.kind) {
    case "redirect":
      return { location: canonicalUrl(outcome.location) };
    case "file": {
      const filePath = fromBytes(outcome.filePath);
      if (!observed.staged.has(filePath)) return { served: status === 200 ? "other" : "" };
      const isEdited = substitutions.some(({ find, ignoreCase }) =>
        "filler text".includes(ignoreCase ? find.toLowerCase() : find),
      );
      return { served: `file ${filePath}${isEdited ? " (edited)" : ""}` };
    }
    case "script": {
      const { environment, phpSettings, requestHeaders } = outcome;
      const sent = requestHeaders.map(([name, value]) => [
        `HTTP_${name.toUpperCase().replaceAll("-", "_")}`,
        value,
      ]);
      const server = { ...Object.fromEntries(sent), REMOTE_USER: outcome.user, ...environment };
      const values = [
        ["php", outcome.filePath],
        ["SCRIPT_NAME", outcome.scriptName],
        ["PATH_INFO", outcome.pathInfo],
        ...[...observed.env].map((name) => [`env ${name}`, server[name] ?? server[`REDIRECT_${name}`] ?? ""]),
        ...[...observed.ini].map((name) => [`ini ${name}`, phpSettings[name] ?? PHP_DEFAULTS[name] ?? ""]),
      ];
      const fields = Object.fromEntries(values.map(([name, value]) => [name, fromBytes(value)]));
      return { ...fields, query: canonicalQuery(outcome.query) };
    }
    case "proxy":
      return { proxied: outcome.url.replace(/^\w+:\/\/[^/]*/, "") };
    case "text": {
      const body = fromBytes(outcome.body).trim();
      return { served: observed.bodies.has(body) ? `text ${body}` : "" };
    }
    case "error":
      return { served: status === 200 ? "listing" : "" };
    default:
      return { served: outcome.kind };
  }
}

export function asRecorded({ answer, gaveUp }, request, observed) {
  const valuesOf = (name: string) =>
    answer.headers.flatMap(([other, value]) => (other === name ? [value] : []));
  const names = [...observed.headers].filter((name) => !UNSTABLE.test(name));
  const fields = servedFields(answer, observed);
  // The answer to HEAD has no body to tell what was served.
  const served = request.method === "HEAD" ? { location: fields.location } : fields;
  const headers = Object.fromEntries(names.map((name) => [name, headerValue(name, valuesOf(name))]));
  if (
    served.served?.startsWith("file ") &&
    ["*", served.served.split(".").at(-1)].some((one) => observed.typed.has(one))
  ) {
    const type = valuesOf("content-type").at(-1) ?? "";
    headers["content-type"] = type
      .toLowerCase()
      .replace("application/javascript", "text/javascript")
      .replaceAll(" ", "");
  }
  return withoutEmpty({ status: answer.status, ...served, ...headers, gaveUp });
}
