import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

export const APACHE_MODULES = "/usr/lib/apache2/modules";

function find(folder: string, name: RegExp): string {
  const found = existsSync(folder) ? readdirSync(folder).find((entry) => name.test(entry)) : undefined;
  return found ? join(folder, found) : "";
}

/** By Debian package: where it put its program, or an empty string. */
export const installed = {
  apache2: find("/usr/sbin", /^apache2$/),
  "libapache2-mod-php": find(APACHE_MODULES, /^libphp[\d.]*\.so$/),
  // From the PATH, so that another version can be tried.
  caddy:
    (process.env.PATH ?? "")
      .split(delimiter)
      .map((folder) => find(folder, /^caddy$/))
      .find(Boolean) ?? "",
  nginx: find("/usr/sbin", /^nginx$/),
  "php-fpm": find("/usr/sbin", /^php-fpm[\d.]*$/),
};

/** Like `describe`, for tests that need real servers. Without them it skips aloud, and under CI it fails. */
export function describeWithServers(title: string, needs: (keyof typeof installed)[], body: () => void) {
  const missing = needs.filter((name) => !installed[name]);
  if (missing.length === 0) return describe(title, body);
  const remedy = `Install the servers with: sudo apt-get install ${missing.join(" ")}`;
  if (process.env.CI === "true") {
    return test(title, () => {
      throw new Error(`Nothing may be skipped under CI=true. ${remedy}`);
    });
  }
  process.stderr.write(`Skipped "${title}". ${remedy}\n`);
  describe.skip(title, body);
}
