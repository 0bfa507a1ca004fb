// What a rule can read of a request and its response.

export function splitUrl(url: string) {
  const [, scheme, host, path, query = ""] = /^(?:(https?):\/\/)?([^/?]*)([^?]*)(?:\?(.*))?$/s.exec(url);
  return { scheme, host, path: path || "/", query };
}

const pathAndQuery = ({ path, query }) => (query ? `${path}?${query}` : path);
export const joinUrl = (url) => `${url.scheme}://${url.host}${pathAndQuery(url)}`;

const tidyEscapes = (text: string) =>
  text.replace(/%([\da-f]{2})/gi, (escape, hex) => {
    const character = String.fromCharCode(parseInt(hex, 16));
    return /[\w.~-]/.test(character) ? character : escape.toUpperCase();
  });

/** A zone's default normalisation. The path stays percent-encoded. */
export function normalise(url) {
  const segments = tidyEscapes(url.path).split(/[/\\]+/);
  const kept = [];
  for (const segment of segments.slice(1)) {
    if (segment === "..") kept.pop();
    else if (segment !== ".") kept.push(segment);
  }
  if (/^\.\.?$/.test(segments.at(-1))) kept.push("");
  return { ...url, path: `/${kept.join("/")}`, query: tidyEscapes(url.query) };
}

const urlFields = (prefix: string, url) => ({
  [`${prefix}.full_uri`]: joinUrl(url),
  [`${prefix}.uri`]: pathAndQuery(url),
  [`${prefix}.uri.path`]: url.path,
  [`${prefix}.uri.query`]: url.query,
  [`${prefix}.uri.path.extension`]: /[^/]\.([^./]+)$/.exec(url.path)?.[1].toLowerCase() ?? "",
});

const asMap = (headers) =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value]]));

/** `url` is the request's URL as the phase sees it. */
export const requestFields = ({ url: raw, method, headers, clientAddress }, url) => ({
  ...urlFields("raw.http.request", splitUrl(raw)),
  ...urlFields("http.request", url),
  "http.host": url.host,
  "http.request.method": method,
  "http.request.version": "HTTP/1.1",
  "http.request.headers": asMap({ host: url.host, ...headers }),
  "http.user_agent": headers["user-agent"] ?? "",
  "http.referer": headers.referer ?? "",
  "http.cookie": headers.cookie ?? "",
  "http.x_forwarded_for": headers["x-forwarded-for"] ?? "",
  "cf.edge.server_port": url.scheme === "https" ? 443 : 80,
  ssl: url.scheme === "https",
  "ip.src": clientAddress,
});

export const responseFields = ({ status, headers }) => ({
  "http.response.code": status,
  "http.response.headers": asMap(headers),
  "http.response.content_type.media_type": (headers["content-type"] ?? "").split(";")[0].trim().toLowerCase(),
});
