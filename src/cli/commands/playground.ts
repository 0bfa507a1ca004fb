import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { Argv, CommandModule } from "yargs";
import { UsageError } from "../exit-status.js";
import { single } from "../site-flags.js";

const LOOPBACK = "127.0.0.1";

function readPort(given: string | undefined): number {
  if (given === undefined) return 0;
  if (/^\d{1,5}$/.test(given) && Number(given) <= 65535) return Number(given);
  throw new UsageError(`--port must be a number up to 65535, not ${JSON.stringify(given)}.`);
}

/** The page is all that there is to serve, so no request can name a file. */
const serving =
  (page: Buffer): RequestListener =>
  ({ method = "", url = "" }, response) => {
    if (!["GET", "HEAD"].includes(method)) response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (!/^\/(?:index\.html)?(?:\?|$)/.test(url)) response.writeHead(404).end();
    else
      response
        .writeHead(200, { "Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-cache" })
        .end(page);
  };

export const playgroundCommand: CommandModule<object, { port: string | undefined }> = {
  command: "playground",
  describe: "Serve a page that converts as you type, on this machine only",
  builder: (command: Argv) =>
    command.options({
      port: { ...single<string>(), describe: "The port to listen on", defaultDescription: "a free one" },
    }),
  async handler(flags) {
    const port = readPort(flags.port);
    const path = join(import.meta.dirname, "playground", "index.html");
    // Loaded here, or every other command would wait for it at start-up.
    const { createServer } = await import("node:http");
    const server = createServer(serving(readFileSync(path)));
    try {
      await once(server.listen(port, LOOPBACK), "listening");
    } catch (error) {
      const reason = (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "it is in use" : String(error);
      throw new UsageError(`Cannot listen on port ${port}: ${reason}. Leave out --port to get a free one.`);
    }
    const address = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
    process.stdout.write(
      `Open ${address} in a browser. Ctrl+C stops the server.\nThe page also works as a file: ${path}\n`,
    );
  },
};
