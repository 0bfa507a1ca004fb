import { installed } from "../test/servers/installed.js";
import { mainConfig, startNginx, startPhp } from "../test/servers/nginx.js";
import { freePort } from "../test/servers/sandbox.js";
import type { Contender, Site } from "./scenario.js";
import { versionOf } from "./version-of.js";

type Write = (site: Site, where: { root: string; address: string; php: string }) => string | Promise<string>;

/** Contenders on NGINX share one main config, and differ only in what `write` puts inside `http`. */
export const nginxContender = (name: string, order: number, write: Write): Contender => ({
  name,
  order,
  missing: (["nginx", "php-fpm"] as const).filter((needed) => !installed[needed]),
  version: () => `NGINX ${versionOf(installed.nginx)} (one worker)`,
  async start(sandbox, site, root) {
    const php = await startPhp(sandbox, { freshWorkers: false });
    const port = await freePort();
    await startNginx(
      sandbox,
      mainConfig(await write(site, { root, address: `127.0.0.1:${port}`, php })),
      port,
    );
    return port;
  },
});
