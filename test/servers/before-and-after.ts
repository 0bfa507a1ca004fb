import { deepStrictEqual } from "node:assert";
import { once } from "node:events";
import { chmodSync, rmSync } from "node:fs";
import { request as send, type IncomingMessage, type RequestOptions } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { convertPath, type ConvertOptions } from "../../src/index.js";
import { startApacheWith, stockConfig } from "./apache.js";
import { startCaddy } from "./caddy.js";
import { mainConfig, startNginx, startPhp } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";

export type Ask = { body?: string | Buffer } & RequestOptions;

/** A running server. Requests are for example.com unless they bring a Host header. */
export class Running {
  constructor(readonly port: number) {}

  /** Gives the response as soon as its headers have come. */
  async open(path: string, { body, headers, ...options }: Ask = {}): Promise<IncomingMessage> {
    const address = { host: "127.0.0.1", port: this.port, agent: false };
    const outgoing = send({ ...address, path, headers: { Host: "example.com", ...headers }, ...options });
    return (await once(outgoing.end(body), "response"))[0];
  }

  async ask(path: string, options: Ask = {}) {
    const response = await this.open(path, options);
    const bytes = await buffer(response);
    return { status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() };
  }
}

export interface Setup {
  /** More server config. Here and in `files`, @ROOT@ is the document root, @TOP@ its parent and @PORT@ the port. */
  config?: string;
  /** By path below the document root. A file that starts with `#!` is executable. */
  files?: Record<string, string | Buffer>;
  options?: ConvertOptions;
}

/** Runs a site on real Apache with mod_php, and its converted config on the real target with PHP-FPM. */
export async function beforeAndAfter(sandbox: Sandbox, to: "nginx" | "caddy", setup: Setup) {
  const root = join(sandbox.folder, "www");
  const fill = (text: string) => text.replaceAll("@ROOT@", root).replaceAll("@TOP@", sandbox.folder);
  rmSync(sandbox.write("www/.keep", ""));
  for (const [name, content] of Object.entries(setup.files ?? {})) {
    const path = sandbox.write(join("www", name), typeof content === "string" ? fill(content) : content);
    if (String(content).startsWith("#!")) chmodSync(path, 0o755);
  }
  const configOn = (port: number) =>
    stockConfig(sandbox, root, port) + fill(setup.config ?? "").replaceAll("@PORT@", String(port));

  const apache = new Running(await freePort());
  await startApacheWith(sandbox, configOn(apache.port), apache.port);
  const php = await startPhp(sandbox, { freshWorkers: false });
  const target = new Running(await freePort());
  const input = sandbox.write("apache/converted.conf", configOn(target.port));
  const { output, diagnostics } = await convertPath(input, { to, php, ...setup.options });
  deepStrictEqual(
    diagnostics.filter(({ severity }) => severity === "error"),
    [],
  );
  if (to === "nginx") await startNginx(sandbox, mainConfig(output), target.port);
  else await startCaddy(sandbox, output, target.port);
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").map(({ code }) => code);
  return { apache, target, output, diagnostics, warnings };
}
