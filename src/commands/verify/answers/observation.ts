import { unescapeBytes } from "../../../flow/escape.js";
import { encodePath } from "../requests/probe.js";
import type { Reply } from "./send.js";

/** What must agree between two servers, without what each may spell in its own way. */
export interface Observation {
  /** When there was no answer, the reason. */
  readonly status: number | string;
  readonly location?: string | undefined;
  /** Such as `file /srv/a.html`. Absent for a server's own error page. */
  readonly served?: string | undefined;
  /** What a script was given. */
  readonly query?: string | undefined;
  readonly pathInfo?: string | undefined;
  /** Its name in the URL, and the variables and PHP settings that the config sets. */
  readonly given?: Readonly<Record<string, string>> | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
}

/** A variable that outlasts more rewrites than in Apache does no harm, so only Apache's own are compared. */
export function areAlike(apache: Observation, target: Observation): boolean {
  const isCompared = ([name]: [string, string]): boolean =>
    !name.startsWith("env ") || apache.given?.[name] !== undefined;
  const given = target.given && Object.fromEntries(Object.entries(target.given).filter(isCompared));
  return JSON.stringify(apache) === JSON.stringify(given ? { ...target, given } : target);
}

export const canonicalQuery = (query: string): string => new URLSearchParams(query).toString();

export const canonicalPath = (path: string): string =>
  path
    .split("/")
    .map((segment) => encodePath(unescapeBytes(segment)).replaceAll("/", "%2F"))
    .join("/");

/** A URL as its receiver reads it. `mapOrigin` undoes what is only due to where the server runs. */
export function canonicalLocation(
  location: string,
  askedUrl: string,
  mapOrigin: (url: URL) => string,
): string {
  if (!URL.canParse(location, askedUrl)) return location;
  const url = new URL(location, askedUrl);
  if (!url.protocol.startsWith("http")) return location;
  const query = canonicalQuery(url.search);
  return mapOrigin(url) + canonicalPath(url.pathname) + (query && `?${query}`) + url.hash;
}

/** One line with commas means the same as several lines. */
function canonicalHeader(name: string, values: readonly string[]): string {
  if (name === "content-type") return values.join().toLowerCase().replaceAll(" ", "");
  const items = values.flatMap((value) => value.split(",")).map((item) => item.trim());
  return [...new Set(items)].sort().join(", ");
}

export function observeHeaders({ headers }: Reply, names: readonly string[]): Observation["headers"] {
  const found = names.flatMap((name) => {
    const values = headers[name];
    return values ? [[name, canonicalHeader(name, values)] as const] : [];
  });
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}
