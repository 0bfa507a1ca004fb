import { startCaddy } from "../test/servers/caddy.js";
import { installed } from "../test/servers/installed.js";
import { startPhp } from "../test/servers/nginx.js";
import { freePort } from "../test/servers/sandbox.js";
import type { Contender, Site } from "./scenario.js";
import { versionOf } from "./version-of.js";

type Write = (site: Site, where: { root: string; port: number; php: string }) => string | Promise<string>;

export const CADDY_BY_HAND = "Caddy, written directly";

/** Contenders on Caddy differ only in the Caddyfile that `write` gives. */
export const caddyContender = (name: string, order: number, write: Write): Contender => ({
  name,
  order,
  baseline: CADDY_BY_HAND,
  missing: (["caddy", "php-fpm"] as const).filter((needed) => !installed[needed]),
  version: () => `Caddy ${versionOf(installed.caddy, "version")}`,
  async start(sandbox, site, root) {
    const php = await startPhp(sandbox, { freshWorkers: false });
    const port = await freePort();
    await startCaddy(sandbox, await write(site, { root, port, php }), port);
    return port;
  },
});
