import type { IncomingMessage } from "node:http";
import type { Probe } from "../requests/probe.js";

interface Destination {
  readonly scheme: string;
  readonly address: string;
  readonly port: number;
  /** For the `Host` header. */
  readonly host: string;
  readonly checksCertificate: boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Partial<Record<string, string[]>>>;
  /** The body's start. */
  readonly text: string;
  /** Of the whole body. */
  readonly hash: string;
}

const KEPT_BYTES = 1 << 16;
const LONGEST_BODY = 1 << 26;
const PATIENCE_MS = 15_000;

const DEFAULT_HEADERS = { "user-agent": "Mozilla/5.0 (compatible; a2n verify)", accept: "*/*" };

export const headersOf = (probe: Probe): Record<string, string> => ({
  ...DEFAULT_HEADERS,
  ...Object.fromEntries(Object.entries(probe.headers).map(([name, value]) => [name.toLowerCase(), value])),
});

async function read(response: IncomingMessage): Promise<Reply> {
  const [{ createHash }, zlib] = await Promise.all([import("node:crypto"), import("node:zlib")]);
  const hash = createHash("sha256");
  let start = Buffer.alloc(0);
  for await (const chunk of response as AsyncIterable<Buffer>) {
    hash.update(chunk);
    if (start.length < KEPT_BYTES) start = Buffer.concat([start, chunk]);
  }
  // A file that is only labelled as compressed lacks gzip's signature.
  if (start[0] === 0x1f && start[1] === 0x8b && response.headers["content-encoding"])
    start = zlib.gunzipSync(start, { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  return {
    status: response.statusCode ?? 0,
    headers: response.headersDistinct,
    text: start.toString(),
    hash: hash.digest("hex"),
  };
}

/** Never follows a redirect. When there is no answer, it gives the reason. */
export async function send(probe: Probe, to: Destination, signal?: AbortSignal): Promise<Reply | string> {
  // Loaded on demand, since the command is one bundle and `convert` should not wait for these.
  const { request } = await (to.scheme === "https" ? import("node:https") : import("node:http"));
  const headers = { host: to.host, ...headersOf(probe) };
  const name = headers.host.replace(/:\d+$/, "");
  const length = Math.min(Number(headersOf(probe)["content-length"]) || 0, LONGEST_BODY);
  try {
    return await new Promise<Reply>((resolve, reject) => {
      const outgoing = request({
        host: to.address,
        port: to.port,
        localAddress: probe.client,
        servername: /^[\d.]+$|^\[/.test(name) ? "" : name,
        rejectUnauthorized: to.checksCertificate,
        agent: false,
        method: probe.method,
        path: probe.target,
        headers,
        signal,
      });
      const timer = setTimeout(() => {
        reject(new Error("timed out"));
        outgoing.destroy();
      }, PATIENCE_MS);
      outgoing.on("close", () => {
        clearTimeout(timer);
      });
      outgoing.on("response", (response) => void read(response).then(resolve, reject)).on("error", reject);
      outgoing.end(length > 0 ? "x".repeat(length) : undefined);
    });
  } catch (error) {
    signal?.throwIfAborted();
    return `no answer (${error instanceof Error ? error.message : String(error)})`;
  }
}
