import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { MissingServerError } from "./errors.js";

/** An ordinary user's PATH often lacks these. */
const SYSTEM_FOLDERS = ["/usr/sbin", "/usr/local/sbin", "/usr/bin"];
const MODULE_FOLDERS = [
  "/usr/lib/apache2/modules",
  "/usr/lib64/httpd/modules",
  "/usr/lib/httpd/modules",
  "/usr/libexec/apache2",
];

const PROGRAMS = {
  Apache: { names: ["apache2", "httpd"], debian: "apache2", redHat: "httpd mod_ssl" },
  NGINX: { names: ["nginx"], debian: "nginx", redHat: "nginx" },
  Caddy: { names: ["caddy"], debian: "caddy", redHat: "caddy" },
  OpenSSL: { names: ["openssl"], debian: "openssl", redHat: "openssl" },
};

export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(delimiter).filter(Boolean), ...SYSTEM_FOLDERS];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

function missing(title: keyof typeof PROGRAMS): never {
  const { debian, redHat } = PROGRAMS[title];
  throw new MissingServerError(
    `${title} is not installed. Install it with "sudo apt-get install ${debian}" or "sudo dnf install ${redHat}".`,
  );
}

export const requireProgram = (title: keyof typeof PROGRAMS): string =>
  PROGRAMS[title].names.map(findProgram).find(Boolean) ?? missing(title);

export const requireApacheModules = (): string =>
  MODULE_FOLDERS.find((folder) => existsSync(join(folder, "mod_rewrite.so"))) ?? missing("Apache");
