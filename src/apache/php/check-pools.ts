import type { ConfigCheck, OutputFile } from "../../target/target.js";
import type { PhpService } from "../../target/platform.js";

const MAIN_FILE = "php-fpm.conf";

/** The accounts and the sockets' folder may come only with the packages, so the check does without them. */
const withStandIns = (pool: string, at: number): string =>
  pool
    .replace(/^listen = .*/m, `listen = 127.0.0.1:${at + 1}`)
    .replace(/^(?:listen\.(?:owner|group)|user|group) = .*\n/gm, "");

/** PHP-FPM's own check of the pools. It opens no socket. */
export function poolCheck(service: PhpService, pools: readonly OutputFile[]): ConfigCheck {
  const main = ["[global]", "error_log = php-fpm.log", ...pools.map(({ path }) => `include = ${path}`), ""];
  return {
    command: [service.program, "-t", "-n", "-R", "-O", "-p", ".", "-y", MAIN_FILE],
    install: `Install the ${service.package} package.`,
    summarise: (printed) => printed.replace(/^\[[^\]]*\] /gm, "php-fpm: "),
    rehearse: () => ({
      files: [
        { path: MAIN_FILE, content: main.join("\n") },
        ...pools.map(({ path, content }, at) => ({ path, content: withStandIns(content, at) })),
      ],
      missing: [],
    }),
  };
}
