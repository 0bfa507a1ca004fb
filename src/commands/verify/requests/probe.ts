import { escapeBytes, escapeStray, UNSAFE_IN_PATH } from "../../../flow/escape.js";
import { toBytes } from "../../../regex/bytes.js";
import { VerifyError } from "../verify-error.js";

/** A request that both servers get. Its host goes into the `Host` header and never decides where to connect. */
export interface Probe {
  readonly method: string;
  readonly scheme: "http" | "https";
  /** With a port, when the URL has one. Undefined for the site's main name. */
  readonly host: string | undefined;
  /** The path and query as they are sent. */
  readonly target: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly client?: string | undefined;
  /** Any answer that gives nothing away will do. */
  readonly isGuard?: boolean;
}

export const encodePath = (bytes: string): string => escapeBytes(bytes, UNSAFE_IN_PATH);

export const isReadOnly = ({ method }: Probe): boolean => method === "GET" || method === "HEAD";

export function lineOf({ method, scheme, host, target, headers, client, isGuard }: Probe): string {
  return [
    `${method} ${host === undefined ? "" : `${scheme}://${host}`}${target}`,
    ...Object.entries(headers).map(([name, value]) => `${name}: ${value}`),
    ...(client ? [`from ${client}`] : []),
    ...(isGuard ? ["guard"] : []),
  ].join(" | ");
}

const START = /^(?:([A-Z-]+) +)?(?:(https?):\/\/([\w.-]+(?::\d{1,5})?|\[[\da-f:]+\](?::\d{1,5})?))?(\/\S*)?$/;
const LOOPBACK = /^from (127(?:\.(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3})$/;

/** Reads `[METHOD] URL | Header: value | from 127.x.x.x | guard`. `place` says where it stands, for errors. */
export function parseProbe(line: string, place: string): Probe {
  const refuse = (problem: string) => new VerifyError(`${place}: ${problem}`);
  const [start = "", ...extras] = line.split(/\s+\|\s+/).map((piece) => piece.trim());
  const [, method = "GET", scheme, host, target] = START.exec(start) ?? [];
  if (host === undefined && target === undefined)
    throw refuse('This is not a request. Write one as "GET /path" or "GET https://example.com/path".');

  const headers: Record<string, string> = {};
  let client: string | undefined;
  for (const extra of extras.filter((piece) => piece !== "guard")) {
    const [, name, value = ""] = /^([\w-]+): *(\P{Cc}*)$/u.exec(extra) ?? [];
    const address = LOOPBACK.exec(extra)?.[1];
    if (name) headers[name] = toBytes(value);
    else if (address) client = address;
    else throw refuse(`"${extra}" must be "Name: value", "from 127.x.x.x" or "guard".`);
  }
  return {
    method,
    scheme: scheme === "https" ? "https" : "http",
    host,
    target: escapeStray(target ?? "/"),
    headers,
    client,
    isGuard: extras.includes("guard"),
  };
}
