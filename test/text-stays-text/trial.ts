import { get, type IncomingMessage } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { convertPath, type ConvertOptions } from "../../src/index.js";
import { startCaddy } from "../servers/caddy.js";
import { mainConfig, startNginx } from "../servers/nginx.js";
import { freePort, type Sandbox } from "../servers/sandbox.js";

export const SERVERS = ["nginx", "caddy"] as const;

/** Converts the sandbox's `www` folder, and starts the target on the result. */
export async function serve(sandbox: Sandbox, to: (typeof SERVERS)[number], options: ConvertOptions = {}) {
  const root = join(sandbox.folder, "www");
  const port = await freePort();
  const listen = [`127.0.0.1:${port}`];
  const { output, diagnostics } = await convertPath(root, { to, root, listen, ...options });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  await (to === "nginx" ? startNginx(sandbox, mainConfig(output), port) : startCaddy(sandbox, output, port));
  return { port, diagnostics };
}

/** Sends the path as it stands, and returns the answer without tidying it. */
export async function request(port: number, path: string, headers: Record<string, string> = {}) {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const options = { host: "127.0.0.1", port, path, agent: false, maxHeaderSize: 100_000 };
    get({ ...options, headers: { Host: "example.com", ...headers } }, resolve).on("error", reject);
  });
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}
