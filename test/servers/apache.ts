import { APACHE_MODULES, installed } from "./installed.js";
import { freePort, isRoot, type Sandbox } from "./sandbox.js";

/** The modules that a2n assumes when its input does not say. */
const MODULES = `mpm_prefork access_compat alias auth_basic authn_core authn_file authz_core authz_groupfile
  authz_host authz_user autoindex deflate dir env expires filter headers macro mime negotiation proxy
  proxy_balancer proxy_fcgi proxy_http lbmethod_byrequests slotmem_shm remoteip rewrite setenvif socache_shmcb
  ssl substitute vhost_alias`.split(/\s+/);

/** mod_php and Debian's defaults, obeying every .htaccess under `root`. */
export const stockConfig = (sandbox: Sandbox, root: string, port: number) =>
  `ServerRoot "${sandbox.folder}/apache"
    DefaultRuntimeDir .
    PidFile httpd.pid
    ErrorLog "${sandbox.folder}/apache/error.log"
    ${MODULES.map((name) => `LoadModule ${name}_module ${APACHE_MODULES}/mod_${name}.so`).join("\n")}
    LoadModule php_module ${installed["libapache2-mod-php"]}
    ${isRoot ? "User www-data\nGroup www-data" : ""}
    StartServers 2
    Listen 127.0.0.1:${port}
    ServerName example.com
    DocumentRoot "${root}"
    TypesConfig /etc/mime.types
    DirectoryIndex index.html index.php index.htm
    <Directory />
      Options FollowSymLinks
      AllowOverride None
      Require all denied
    </Directory>
    <Directory "${root}">
      AllowOverride All
      Require all granted
    </Directory>
    <FilesMatch "^\\.ht">
      Require all denied
    </FilesMatch>
    <FilesMatch ".+\\.php$">
      SetHandler application/x-httpd-php
    </FilesMatch>
    `;

/** Returns the path of its error log. */
export async function startApacheWith(
  sandbox: Sandbox,
  config: string,
  port: number,
  phpIni = "",
): Promise<string> {
  const log = sandbox.write("apache/error.log", "");
  sandbox.write("apache/php.ini", phpIni);
  const path = sandbox.write("apache/httpd.conf", `${config}\nPHPIniDir "${sandbox.folder}/apache"\n`);
  const args = ["-f", path, "-DFOREGROUND"];
  await sandbox.start(installed.apache2, args, { host: "127.0.0.1", port });
  return log;
}

export async function startApache(sandbox: Sandbox, root: string): Promise<{ port: number; log: string }> {
  const port = await freePort();
  return { port, log: await startApacheWith(sandbox, stockConfig(sandbox, root, port), port) };
}
