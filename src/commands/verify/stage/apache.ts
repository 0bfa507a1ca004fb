import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Listener } from "../../../flow/server.js";
import type { ConfigTree } from "../../../apache/load/config-tree.js";
import type { Directive } from "../../../apache/parse/syntax-tree.js";
import type { Options } from "../../../target/options.js";
import { printDirectives, type ApachePlace } from "./apache-directives.js";
import { StageError } from "./errors.js";
import { requireApacheModules, requireProgram } from "./installed.js";
import { Ports, type Endpoint } from "./ports.js";
import type { StandIns } from "./stand-ins.js";

const NEEDED_MODULES = "mpm_prefork unixd authz_core env mime proxy proxy_fcgi proxy_http".split(" ");

/** Loaded when the real server has them. None runs a program, writes a file or calls another host. */
const HARMLESS_MODULES =
  `access_compat actions alias allowmethods auth_basic authn_core authn_file authz_groupfile
  authz_host authz_user autoindex brotli deflate dir expires filter headers slotmem_shm proxy_balancer
  lbmethod_byrequests lbmethod_bybusyness lbmethod_bytraffic negotiation remoteip rewrite setenvif speling ssl
  substitute vhost_alias`.split(/\s+/);

export interface ApacheSite {
  readonly tree: ConfigTree;
  readonly options: Options;
  readonly listeners: readonly Pick<Listener, "port" | "usesTls">[];
  readonly accessFiles: readonly { readonly path: string; readonly directives: readonly Directive[] }[];
}

/** What a `.htaccess` file or a part of a config takes for granted. */
const stockConfig = ({ mirror, scripts }: StandIns): string => `DirectoryIndex index.html index.php index.htm
<Directory />
  Options FollowSymLinks
  AllowOverride None
  Require all denied
</Directory>
<Directory "${mirror.pathOf("/var/www")}">
  Require all granted
</Directory>
<FilesMatch "^\\.ht">
  Require all denied
</FilesMatch>
<FilesMatch ".+\\.php$">
  SetHandler "proxy:fcgi://${scripts}"
</FilesMatch>`;

async function hostAccessFiles({ options, listeners }: ApacheSite, place: ApachePlace): Promise<string> {
  const root = place.workspace.makeFolder(place.mirror.pathOf(options.root));
  const name = `ServerName ${options.serverNames.find((name) => /^\w[^*]*$/.test(name)) ?? "example.com"}`;
  const lines = [
    name,
    `DocumentRoot "${root}"`,
    `<Directory "${root}">`,
    "AllowOverride All",
    "Require all granted",
    "</Directory>",
  ];
  for (const { port } of listeners.filter(({ usesTls }) => usesTls)) {
    const address = `*:${await place.ports.standInFor(port)}`;
    lines.push(
      `<VirtualHost ${address}>`,
      name,
      "SSLEngine on",
      `SSLCertificateFile "${place.certificate()}"`,
      "</VirtualHost>",
    );
  }
  return lines.join("\n");
}

function listDirectives(program: string, config: string): Set<string> {
  const { stdout, stderr } = spawnSync(program, ["-f", config, "-L"], { encoding: "utf8" });
  const names = [...stdout.matchAll(/^<?(\w+) \(\w+\.c\)$/gm)].map(([, name = ""]) => name.toLowerCase());
  if (names.length === 0) throw new StageError(`Apache could not load its modules:\n${stderr}`);
  return new Set(names);
}

export async function startApache(site: ApacheSite, standIns: StandIns): Promise<Endpoint> {
  const { workspace, mirror, backEnds, scripts } = standIns;
  const { server, modules } = site.tree;
  const program = requireProgram("Apache");
  const moduleFolder = requireApacheModules();
  const home = workspace.makeFolder(join(workspace.folder, "apache"));
  const config = join(home, "httpd.conf");

  const head = [
    `ServerRoot "${home}"\nDefaultRuntimeDir .\nPidFile httpd.pid\nErrorLog output.log\nServerName localhost`,
    // A module without a file is compiled in.
    ...[...NEEDED_MODULES, ...HARMLESS_MODULES.filter((name) => modules.has(name))]
      .filter((name) => existsSync(join(moduleFolder, `mod_${name}.so`)))
      .map((name) => `LoadModule ${name}_module ${moduleFolder}/mod_${name}.so`),
    `TypesConfig ${existsSync("/etc/mime.types") ? "/etc/mime.types" : "/dev/null"}`,
    `StartServers 4\nDocumentRoot "${workspace.makeFolder(mirror.pathOf("/var/www/html"))}"`,
  ].join("\n");
  const ports = new Ports(workspace);
  const known = listDirectives(program, workspace.write(config, `${head}\n`));
  const hasModPhp = [...modules].some((name) => /^php\d*$/.test(name));
  const place = { ...standIns, hasModPhp, ports, known, serverRoot: server?.serverRoot ?? "/etc/apache2" };

  for (const { port, usesTls } of site.listeners) await ports.standInFor(port, usesTls ? "https" : "http");
  for (const { path, directives } of site.accessFiles)
    workspace.write(mirror.pathOf(path), await printDirectives(directives, place));
  const body = server ? await printDirectives(server.directives, place) : await hostAccessFiles(site, place);

  const refuser = await backEnds.refuser();
  const ours = [scripts, ...(await backEnds.ports()).map((port) => `127.0.0.1:${port}`)].join("|");
  const lines = [
    head,
    ...ports.standIns().map((port) => `Listen 127.0.0.1:${port}`),
    // Whatever a rule makes of a request, Apache connects to none but the stand-ins.
    `ProxyRemoteMatch "^(?!(http|fcgi)://(${ours})([/?]|$))" http://${refuser}`,
    // With mod_php, a missing script gets the site's own error page.
    hasModPhp ? "ProxyErrorOverride On" : "",
    server?.isWhole ? "" : stockConfig(standIns),
    body,
  ];
  workspace.write(config, `${lines.join("\n")}\n`);
  await workspace.start("Apache", home, [program, "-f", config, "-DFOREGROUND"], ports.standIns());
  return ports;
}
