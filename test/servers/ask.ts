import { request as send, type IncomingMessage } from "node:http";
import { unescape } from "node:querystring";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import type { Observed, Request } from "./fixture.js";

/** What must agree between two servers, without what each may spell in its own way. */
export interface Answer {
  /** For a connection that failed, the reason. */
  status: number | string;
  location?: string;
  /** A file's text, or what a script or back end was given. Absent for a server's own error page. */
  served?: string | Record<string, unknown>;
  headers?: Record<string, string>;
}

export async function ask(port: number, request: Request, observed: Observed): Promise<Answer> {
  let response: IncomingMessage, body: Buffer;
  try {
    response = await exchange(port, request);
    body = await buffer(response);
  } catch (error) {
    return { status: String(error) };
  }
  // An empty buffer, or a file that is only labelled as compressed, lacks gzip's signature.
  const text = (body[0] === 0x1f && body[1] === 0x8b ? gunzipSync(body) : body).toString();
  const answer: Answer = { status: response.statusCode ?? 0 };
  const { location } = response.headers;
  if (location) answer.location = canonicalUrl(location, request.host, port);
  const served = whatWasServed(text, answer.status);
  if (served) answer.served = served;

  const extension = /^file \S*\.(\w+)$/m.exec(text)?.[1];
  const isTyped =
    text.startsWith("file ") && observed.typed.some((typed) => [extension, "*"].includes(typed));
  for (const name of [...observed.headers, "x-injected", ...(isTyped ? ["content-type"] : [])]) {
    const values = response.headersDistinct[name];
    if (values) (answer.headers ??= {})[name] = canonicalHeader(name, values);
  }
  return answer;
}

function exchange(
  port: number,
  { method, host, target, headers, client }: Request,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const outgoing = send({
      host: "127.0.0.1",
      port,
      localAddress: client,
      agent: false,
      timeout: 15_000,
      method,
      path: target,
      headers: { Host: host, "User-Agent": "Mozilla/5.0 (X11; Linux x86_64)", Accept: "*/*", ...headers },
    });
    outgoing.on("response", resolve).on("error", reject);
    outgoing.on("timeout", () => outgoing.destroy(new Error("no answer")));
    outgoing.end("x".repeat(Number(headers["Content-Length"] ?? 0)));
  });
}

function whatWasServed(text: string, status: Answer["status"]): Answer["served"] {
  if (/^\{"(script|proxied)"/.test(text)) {
    const seen = JSON.parse(text);
    return seen.QUERY_STRING ? { ...seen, QUERY_STRING: canonicalQuery(seen.QUERY_STRING) } : seen;
  }
  if (text.startsWith("<?php")) return "script source";
  if (/<html/i.test(text)) return status === 200 ? "listing" : undefined;
  // PHP-FPM's own error pages.
  if (/^(File not found|Access denied)\.\s*$/.test(text)) return undefined;
  return [...new Set(text.trim().split("\n"))].join("\n");
}

/** A URL as its receiver reads it, however it was percent-encoded. NGINX adds the test's port; Apache does not. */
function canonicalUrl(url: string, host: string, port: number): string {
  const absolute = url.startsWith("/") ? `http://${host}${url}` : url.replace(`:${port}/`, "/");
  const [, path = "", query = "", fragment = ""] = /^([^?#]*)\??([^#]*)(.*)$/.exec(absolute) ?? [];
  const decoded = path.split("/").map((segment) => unescape(segment).replace(/[%/?#]/g, encodeURIComponent));
  const flaw = /[^!-~]/.test(url) ? " (not escaped)" : "";
  return decoded.join("/") + (query && `?${canonicalQuery(query)}`) + fragment + flaw;
}

const canonicalQuery = (query: string) => new URLSearchParams(query).toString();

/** One line with commas means the same as several lines. */
function canonicalHeader(name: string, values: string[]): string {
  if (name === "content-type") return values.join().toLowerCase().replaceAll(" ", "");
  return values
    .flatMap((value) => value.split(","))
    .map((item) => item.trim())
    .sort()
    .join(", ");
}
