import { createServer } from "node:http";
import type { Pool } from "../../../flow/proxying.js";
import type { Workspace } from "./workspace.js";

/** Each server writes these in its own way, or they name the stage's ports. */
const HOP_HEADERS =
  /^(connection|keep-alive|accept-encoding|via|te|content-length|transfer-encoding|x-forwarded-(proto|server))$/;

/** A constant origin, and what follows it. A variable may follow a port, or be one that starts with a slash. */
const DESTINATION =
  /^(?:(\w+):\/\/)?(\[[\da-f:]+\]|[\w.-]+)(?::(\d+))?((?:[/?]|(?<=:\d+)[$%]|%\{REQUEST_URI\}|\$(?:request_)?uri).*)?$/is;
const SOCKET = /^(?:\w+:\/\/)?unix[:/](\/[^|:$%{]*)(?:\|\w+:\/\/[^/]*|:)?(.*)$/s;

function split(destination: string): { origin: string; rest: string } | undefined {
  const [, socket, after = ""] = SOCKET.exec(destination) ?? [];
  if (socket) return { origin: `unix:${socket}`, rest: after };
  const [, scheme = "", host, port, rest = ""] = DESTINATION.exec(destination) ?? [];
  if (!host) return undefined;
  const isSecure = /^(https|wss|h2)$/i.test(scheme) || port === "443";
  const shownPort = port === undefined || port === (isSecure ? "443" : "80") ? "" : `:${port}`;
  return { origin: `${isSecure ? "https" : "http"}://${host.toLowerCase()}${shownPort}`, rest };
}

/** Stand-ins for the site's back ends, one port for each origin. They say what they were asked. */
export class BackEnds {
  readonly #ports = new Map<string, Promise<number>>();
  readonly #pools = new Map<string | undefined, string>();

  constructor(
    readonly workspace: Workspace,
    pools: readonly Pool[],
  ) {
    // Which member takes a request is chance, so they all go by their pool's name.
    for (const { name, members } of pools)
      for (const { url } of members)
        this.#pools.set(split(url)?.origin.replace(/^https/, "http"), `balancer://${name}`);
  }

  /** The stand-in's `address:port`, and the rest of the URL. A destination that depends on the request is refused. */
  async replace(destination: string): Promise<{ address: string; rest: string }> {
    const parts = split(destination);
    if (!parts) return { address: await this.refuser(), rest: "" };
    const origin = this.#pools.get(parts.origin.replace(/^https/, "http")) ?? parts.origin;
    return { address: await this.#addressOf(origin), rest: parts.rest };
  }

  refuser(): Promise<string> {
    return this.#addressOf("");
  }

  ports(): Promise<number[]> {
    return Promise.all(this.#ports.values());
  }

  async #addressOf(origin: string): Promise<string> {
    const port = this.#ports.get(origin) ?? this.#start(origin);
    this.#ports.set(origin, port);
    return `127.0.0.1:${await port}`;
  }

  #start(origin: string): Promise<number> {
    const server = createServer((request, response) => {
      const { method, url = "", socket } = request;
      const ownHost = `127.0.0.1:${socket.localPort ?? ""}`;
      const headers = Object.entries(request.headers)
        .filter(([name]) => !HOP_HEADERS.test(name))
        .map(([name, value]) => [name, value === ownHost ? origin.replace(/^\w+:\/\//, "") : value] as const)
        .sort();
      request.resume().on("end", () => {
        if (origin)
          response.end(
            JSON.stringify({ proxied: origin + url, method, headers: Object.fromEntries(headers) }),
          );
        else response.writeHead(502).end();
      });
    });
    return this.workspace.listen(server);
  }
}
