import { unescapeBytes } from "../escape.js";
import { toBytes } from "../../regex/bytes.js";

export interface Request {
  readonly method: string;
  /** A whole `http` or `https` URL, with its path and query as they are sent. */
  readonly url: string;
  /** `Host` defaults to the URL's. */
  readonly headers: Readonly<Record<string, string>>;
  readonly clientAddress: string;
  /** The address that the client connected to; 127.0.0.1 unless it is given. */
  readonly serverAddress?: string | undefined;
  readonly time: Date;
}

/** What the server makes of a request before any config acts. Strings are bytes. */
export interface Received extends Omit<Request, "url" | "headers"> {
  readonly scheme: string;
  readonly hostName: string;
  readonly port: string;
  readonly serverAddress: string;
  /** The URL's port, whatever `Host` says. */
  readonly connectedPort: number;
  /** The path and query of the request line. */
  readonly target: string;
  readonly encodedPath: string;
  readonly query: string;
  /** By their names in lower case. */
  readonly headers: ReadonlyMap<string, string>;
  readonly login: { readonly user: string; readonly password: string } | undefined;
}

export const defaultPort = (scheme: string): string => (scheme === "https" ? "443" : "80");

function readLogin(authorization = ""): Received["login"] {
  const [, encoded] = /^basic +([a-z\d+/]+)=*$/i.exec(authorization) ?? [];
  if (encoded === undefined || encoded.length % 4 === 1) return undefined;
  const [user = "", password = ""] = atob(encoded).split(/:(.*)/s);
  return { user, password };
}

/** Undefined when the URL is not one. The `URL` class would tidy the path, which conditions can see. */
export function receive({ url, headers: given, ...rest }: Request): Received | undefined {
  const [, written, authority, path, search = ""] =
    /^(https?):\/\/([^/?#]+)([^?#]*)(\?[^#]*)?/i.exec(toBytes(url)) ?? [];
  if (written === undefined || authority === undefined) return undefined;
  const headers = new Map([["host", authority]]);
  for (const [name, value] of Object.entries(given)) headers.set(name.toLowerCase(), toBytes(value));
  const scheme = written.toLowerCase();
  const [, hostName = "", port] = /^(.*?)\.?(?::(\d+))?$/s.exec(headers.get("host") ?? "") ?? [];
  const encodedPath = path || "/";
  return {
    ...rest,
    scheme,
    hostName: hostName.toLowerCase(),
    port: port ?? defaultPort(scheme),
    serverAddress: rest.serverAddress ?? "127.0.0.1",
    connectedPort: Number(/:(\d+)$/.exec(authority)?.[1] ?? defaultPort(scheme)),
    target: encodedPath + search,
    encodedPath,
    query: search.slice(1),
    headers,
    login: readLogin(headers.get("authorization")),
  };
}

/** Resolves dot segments and doubled slashes. Undefined for a path that leaves the root. */
export function normalisePath(path: string): string | undefined {
  if (!path.startsWith("/")) return undefined;
  const kept: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "..") {
      if (kept.pop() === undefined) return undefined;
    } else if (segment !== "" && segment !== ".") kept.push(segment);
  }
  return ["", ...kept, ...(/\/\.{0,2}$/.test(path) ? [""] : [])].join("/");
}

/** The path that the first pass begins with, or the status that refuses it. */
export function decodePath(encoded: string): string | 400 | 404 {
  if (/%(?![\da-f]{2})/i.test(encoded)) return 400;
  if (/%(?:2f|00)/i.test(encoded)) return 404;
  return normalisePath(unescapeBytes(encoded)) ?? 400;
}
