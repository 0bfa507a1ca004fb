import { escapeBytes } from "../../../flow/escape.js";
import { toBytes } from "../../../regex/bytes.js";
import { VerifyError } from "../verify-error.js";
import type { Probe } from "./probe.js";
import { readLines } from "./read-lines.js";

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;
/** The formats `common`, `combined` and `vhost_combined`. */
const ENTRY = new RegExp(
  String.raw`^(?:([\w.-]+):(\d+) )?\S+ \S+ \S+ \[[^\]]+\] ${QUOTED} \d{3} \S+(?: ${QUOTED} ${QUOTED})?`,
);

const unescapeField = (field: string): string =>
  toBytes(field).replace(/\\x([\da-f]{2})|\\(["\\])/gi, (_, hex: string | undefined, plain: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : plain,
  );

function probeOf(line: string, wantedHeaders: ReadonlySet<string>): Probe | undefined {
  const [, name, port, request = "", referer, agent] = ENTRY.exec(line) ?? [];
  const [, method, target] = /^([A-Z]+) (\/[^ ]*) HTTP\/[\d.]+$/.exec(unescapeField(request)) ?? [];
  if (!method || !target || method === "CONNECT") return undefined;
  const headers: Record<string, string> = {};
  for (const [header, value] of Object.entries({ Referer: referer, "User-Agent": agent })) {
    if (value && value !== "-" && wantedHeaders.has(header.toLowerCase()))
      headers[header] = escapeBytes(unescapeField(value), /[^ -~]/g);
  }
  return {
    method,
    scheme: port === "443" ? "https" : "http",
    host: name && (port === "80" || port === "443" ? name : `${name}:${port ?? ""}`),
    target: escapeBytes(target, /[^!-~]/g),
    headers,
  };
}

/** Only the headers that the config reads are kept, so that visits which it cannot tell apart count once. */
export async function* readAccessLog(
  path: string,
  wantedHeaders: ReadonlySet<string>,
): AsyncGenerator<Probe> {
  let hasRequests = false;
  for await (const line of readLines(path)) {
    const probe = probeOf(line, wantedHeaders);
    hasRequests ||= probe !== undefined;
    if (probe) yield probe;
  }
  if (!hasRequests)
    throw new VerifyError(`${path} has no requests. Give a log in the common or the combined format.`);
}
