import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

export const virtualHost = (name, body = "", port = 80) =>
  `<VirtualHost *:${port}>\nServerName ${name}\nDocumentRoot /var/www/${name.replace(/\W/g, "-")}\n${body}\n</VirtualHost>\n`;

export const TLS =
  "SSLEngine on\nSSLCertificateFile /no/such/cert.pem\nSSLCertificateKeyFile /no/such/key.pem";

/** Every file below a folder, as `{ path: content }`. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );
