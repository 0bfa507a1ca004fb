import { spawnSync } from "node:child_process";
import { installed } from "./installed.js";
import type { Sandbox } from "./sandbox.js";

/** Writes a Caddyfile that opens no admin port and logs only into the sandbox. Returns its arguments. */
function install(sandbox: Sandbox, config: string, options: string[]): string[] {
  const added = `{\n${["admin off", ...options.filter((option) => !config.includes(option))].join("\n")}\n`;
  const confined = /^\{$/m.test(config) ? config.replace(/^\{\n/m, added) : `${added}}\n${config}`;
  const path = sandbox.write(
    "caddy/Caddyfile",
    confined.replaceAll("/var/log/caddy/", `${sandbox.folder}/caddy/`),
  );
  return ["--config", path, "--adapter", "caddyfile"];
}

function homeIn({ folder }: Sandbox) {
  const home = `${folder}/caddy`;
  return { HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
}

/** Whatever the config says, Caddy asks no authority for a certificate. */
export async function startCaddy(
  sandbox: Sandbox,
  config: string,
  port: number,
  env: Record<string, string> = {},
) {
  const args = ["run", ...install(sandbox, config, ["auto_https off"])];
  await sandbox.start(installed.caddy, args, { host: "127.0.0.1", port }, { ...env, ...homeIn(sandbox) });
}

/** What `caddy validate`, which starts nothing, has against a Caddyfile. */
export function checkCaddyfile(sandbox: Sandbox, config: string) {
  const { status, stderr } = spawnSync(installed.caddy, ["validate", ...install(sandbox, config, [])], {
    encoding: "utf8",
    env: homeIn(sandbox),
  });
  return { status, complaints: stderr.replace(/^\{"level":"(info|warn)".*\n/gm, "") };
}
