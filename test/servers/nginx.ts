import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { installed } from "./installed.js";
import { isRoot, type Sandbox } from "./sandbox.js";

/** Wraps directives for inside `http` in the least that makes a whole config. */
export const mainConfig = (http: string) => `${isRoot ? "user www-data;" : ""}
events {}
http {
include mime.types;
default_type application/octet-stream;
${http}
}
`;

/** Writes a whole config, with every path that NGINX writes to moved into the sandbox. Returns its arguments. */
function install(sandbox: Sandbox, config: string): string[] {
  const prefix = `${sandbox.folder}/nginx`;
  for (const name of ["mime.types", "fastcgi_params"]) {
    sandbox.write(`nginx/${name}`, readFileSync(`/etc/nginx/${name}`));
  }
  const temporary = ["client_body", "fastcgi", "proxy", "scgi", "uwsgi"].map(
    (use) => `${use}_temp_path ${use};`,
  );
  const confined = config
    .replace(/^pid .*;/m, "")
    .replaceAll("/var/log/nginx/", `${prefix}/`)
    .replace(/^http \{/m, `http { access_log off; ${temporary.join(" ")}`);
  const path = sandbox.write("nginx/nginx.conf", confined);
  return ["-p", prefix, "-c", path, "-e", "stderr", "-g", "daemon off; pid nginx.pid;"];
}

export async function startNginx(sandbox: Sandbox, config: string, port: number) {
  await sandbox.start(installed.nginx, install(sandbox, config), { host: "127.0.0.1", port });
}

/** What `nginx -t` has to say against a whole config, warnings included. */
export function checkNginxConfig(sandbox: Sandbox, config: string) {
  const { status, stderr } = spawnSync(installed.nginx, ["-t", "-q", ...install(sandbox, config)], {
    encoding: "utf8",
  });
  return { status, complaints: stderr };
}

/** Starts PHP-FPM, and returns its address as the `php` option takes it. */
export async function startPhp(
  sandbox: Sandbox,
  { freshWorkers }: { freshWorkers: boolean },
): Promise<string> {
  const path = `${sandbox.folder}/php.sock`;
  const config = sandbox.write(
    "php-fpm.conf",
    [
      "[global]",
      `error_log = ${sandbox.folder}/php-fpm.log`,
      "[www]",
      isRoot ? "user = www-data" : "",
      `listen = ${path}`,
      "listen.mode = 0666",
      "pm = static",
      "pm.max_children = 2",
      // As the warning nginx-php-extension advises.
      "security.limit_extensions =",
      `pm.max_requests = ${freshWorkers ? 1 : 0}`,
    ].join("\n"),
  );
  await sandbox.start(installed["php-fpm"], ["-n", "-F", "-y", config], { path });
  return `unix:${path}`;
}
