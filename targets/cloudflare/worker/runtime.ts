/** The functions that a Worker may hold, laid out as prettier would. Each is written only if it is used. */
const HELPERS = {
  redirect: String.raw`// The URL is a string, or a pair of address and fragment.
function redirect(visit, status, url, query, headers = new Headers()) {
  const [address, ...fragment] = [url].flat();
  const start = address.startsWith("/") ? visit.origin : "";
  const end = [query ? "?" + query : "", ...fragment].join("#");
  if (/[^!-~]/.test(address + end)) return undefined;
  headers.set("Location", start + address + end);
  return reply(status, null, headers);
}`,
  reply: String.raw`// Bytes beyond ASCII would not leave a Worker as they leave Apache.
function reply(status, body = null, headers = new Headers()) {
  if ([...headers.values()].some((value) => /[^ -~]/.test(value))) {
    return undefined;
  }
  if (body === null) return new Response(null, { status, headers });
  headers.set("Content-Type", "text/html; charset=iso-8859-1");
  const bytes = Uint8Array.from(body, (byte) => byte.charCodeAt(0));
  return new Response(bytes, { status, headers });
}`,
  rewrite: String.raw`function rewrite(visit, path, query) {
  if (/^(?!\/)|\/\.{0,2}\/|\/\.\.?$/.test(path) || /[^!-~]|#/.test(query)) {
    return undefined;
  }
  const url = visit.origin + escapeBytes(path) + (query ? "?" + query : "");
  return fetch(new Request(url, visit.request));
}`,
  lookUp: String.raw`// The longest source that matches wins; a prefix passes on the rest of the path.
function lookUp({ exact, anyCase, prefixes }, path) {
  const whole = exact?.get(path) ?? anyCase?.get(lower(path));
  if (whole) return whole;
  for (let end = path.length; prefixes && end > 0; end--) {
    if (end < path.length && path[end] !== "/" && path[end - 1] !== "/") {
      continue;
    }
    const row = prefixes.get(path.slice(0, end));
    if (row) return { ...row, to: row.to + escapeBytes(path.slice(end)) };
  }
  return undefined;
}`,
  escaped: String.raw`// A template tag that escapes what is put into a URL, after its host.
function escaped(literals, ...values) {
  const all = pieces(literals, ...values);
  const whole = all.map(({ text }) => text).join("");
  const hostEnd = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i.exec(whole)?.[0].length ?? 0;
  return all.reduce((url, { text, isFinal }) => {
    const kept = isFinal ? text.length : Math.max(0, hostEnd - url.length);
    return url + text.slice(0, kept) + escapeBytes(text.slice(kept));
  }, "");
}`,
  escapeQuery: String.raw`// Apache escapes a redirect's query only when the rule changed it.
function escapeQuery(query, added, old) {
  const plain = added.map(({ text }) => text).join("");
  if (joinQuery(plain, old) === query) return query;
  const safe = added.map((one) =>
    one.isFinal ? one.text : escapeBytes(one.text),
  );
  return joinQuery(safe.join(""), escapeBytes(old));
}`,
  pieces: String.raw`// A template tag that tells text which is ready to go out from the rest.
function pieces(literals, ...values) {
  return literals.flatMap((text, at) => {
    const value = values[at] ?? [];
    const rest = typeof value === "string" ? [{ text: value }] : value;
    return [{ text, isFinal: true }, ...rest];
  });
}`,
  asIs: String.raw`function asIs(text) {
  return [{ text, isFinal: true }];
}`,
  joinQuery: String.raw`function joinQuery(added, old) {
  return [added, old].filter(Boolean).join("&");
}`,
  escapeBytes: String.raw`function escapeBytes(text, unsafe = /[^\w$.+!*'(),:;@&=/~-]/g) {
  return text.replace(unsafe, (byte) => {
    return "%" + byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
  });
}`,
  escapeValue: String.raw`function escapeValue(text) {
  return escapeBytes(text, /[^\w ]/g).replaceAll(" ", "+");
}`,
  unescapeBytes: String.raw`function unescapeBytes(text) {
  return text.replace(/%([\da-f]{2})/gi, (_, hex) => {
    return String.fromCharCode(parseInt(hex, 16));
  });
}`,
  lower: String.raw`function lower(text) {
  return text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}`,
  upper: String.raw`function upper(text) {
  return text.replace(/[a-z]+/g, (run) => run.toUpperCase());
}`,
  header: String.raw`function header({ request }, name) {
  const bytes = new TextEncoder().encode(request.headers.get(name) ?? "");
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}`,
  mergeHeader: String.raw`function mergeHeader(headers, name, value) {
  const old = headers.get(name)?.split(/\s*,\s*/) ?? [];
  if (!old.includes(value)) headers.append(name, value);
}`,
  keep: String.raw`// Keeps a match's groups, by these numbers, until another match succeeds.
function keep(kept, match, numbers) {
  if (match) numbers.forEach((number, at) => (kept[at] = match[number]));
  return match !== null;
}`,
  integer: String.raw`function integer(text) {
  return BigInt(/^[\t-\r ]*([+-]?\d+)/.exec(text)?.[1] ?? 0);
}`,
  sortsBefore: String.raw`// In mod_rewrite's order, the shorter string is the lesser.
function sortsBefore(a, b) {
  return a.length === b.length ? a < b : a.length < b.length;
}`,
  inNetworks: String.raw`function inNetworks(address, networks) {
  const bits = bitsOf(address.replace(/^::ffff:(?=.*\.)/i, ""));
  return networks.some((network) => {
    const [start, length] = network.split("/");
    const own = bitsOf(start);
    return own.length === bits.length && bits.startsWith(own.slice(0, length));
  });
}`,
  bitsOf: String.raw`// An IP address in binary; empty if it is not one.
function bitsOf(address) {
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(address)) {
    const bytes = address.split(".").map(Number);
    return bytes.map((byte) => byte.toString(2).padStart(8, "0")).join("");
  }
  const url = "http://[" + address + "]";
  if (!/^[\da-f:.]+$/i.test(address) || !URL.canParse(url)) return "";
  const halves = new URL(url).hostname.slice(1, -1).split("::");
  const [head, tail = ""] = halves.map((half) => {
    const words = (half.match(/\w+/g) ?? []).map((word) => parseInt(word, 16));
    return words.map((word) => word.toString(2).padStart(16, "0")).join("");
  });
  return head.padEnd(128 - tail.length, "0") + tail;
}`,
} as const;

export type Helper = keyof typeof HELPERS;

const NAMES = Object.keys(HELPERS) as Helper[];

/** What a rule may read of a request, and how `read` comes by it. */
const FIELDS = {
  path: String.raw`unescapeBytes(url.pathname).replace(/\/+/g, "/")`,
  query: "url.search.slice(1)",
  target: "request.url.slice(url.origin.length)",
  method: "request.method",
  scheme: "url.protocol.slice(0, -1)",
  host: "url.host",
  hostName: String.raw`url.hostname.replace(/\.$/, "")`,
  port: `url.port || (url.protocol === "https:" ? "443" : "80")`,
  protocol: `request.cf?.httpProtocol === "HTTP/1.0" ? "HTTP/1.0" : "HTTP/1.1"`,
  client: `request.headers.get("CF-Connecting-IP") ?? ""`,
} as const;

export type Field = keyof typeof FIELDS;

export const inOrder = (fields: ReadonlySet<Field>): Field[] =>
  (Object.keys(FIELDS) as Field[]).filter((field) => fields.has(field));

const printRead = (fields: ReadonlySet<Field>): string =>
  String.raw`// The request as Apache reads it: decoded, with one character for each byte.
// Undefined for a path that Apache treats specially.
function read(request) {
  const url = new URL(request.url);
  if (/%(?:[01].|2f|3f|7f)/i.test(url.pathname)) return undefined;
  try {
    decodeURIComponent(url.pathname);
  } catch {
    return undefined;
  }
  return {
    request,
    origin: url.origin,
${inOrder(fields)
  .map((field) => `    ${field}: ${FIELDS[field]},\n`)
  .join("")}  };
}`;

/** `read`, these helpers, and those that they call. */
export function printRuntime(used: ReadonlySet<Helper>, fields: ReadonlySet<Field>): string[] {
  const read = printRead(fields);
  const callsIn = (source: string): Helper[] => NAMES.filter((name) => source.includes(`${name}(`));
  const needed = new Set([...used, ...callsIn(read)]);
  for (const name of needed) for (const called of callsIn(HELPERS[name])) needed.add(called);
  return [read, ...NAMES.filter((name) => needed.has(name)).map((name) => HELPERS[name])];
}
