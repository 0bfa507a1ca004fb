import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { convertPath, migrate } from "../../src/index.js";
import { startApacheWith, stockConfig } from "./apache.js";
import { beforeAndAfter, Running, type Ask } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { mainConfig, startNginx } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";

const SCRIPT = `<?php foreach (["DOCUMENT_ROOT", "SCRIPT_FILENAME", "SCRIPT_NAME", "PATH_INFO", "REMOTE_USER"] as $name)
  echo $_SERVER[$name] ?? "", "|";`;

async function answers(server: Running, paths: string[], asks: Ask[]) {
  const lines = [];
  for (const path of paths)
    for (const ask of asks) {
      const { status, headers, text } = await server.ask(path, ask);
      const location = headers.location && new URL(headers.location, "http://example.com").pathname;
      lines.push(`${path} ${JSON.stringify(ask)}: ${status} ${status === 200 ? text : location}`);
    }
  return lines;
}

const pages = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, name.endsWith(".php") ? SCRIPT : `page ${name}`]));

describeWithServers("NGINX's whole servers", ["apache2", "nginx"], () => {
  test.each([false, true])("give each Alias a location that keeps its guards (exact: %s)", (exact) =>
    Sandbox.run(async (sandbox) => {
      const backEnd = createServer((request, response) => response.end(`back end ${request.url}`));
      await once(backEnd.listen(0, "127.0.0.1"), "listening");
      sandbox.onClose(async () => void backEnd.close());
      const url = `http://127.0.0.1:${(backEnd.address() as AddressInfo).port}`;
      const config = `<IfModule !proxy_http_module>
  LoadModule proxy_module /usr/lib/apache2/modules/mod_proxy.so
  LoadModule proxy_http_module /usr/lib/apache2/modules/mod_proxy_http.so
</IfModule>
ProxyPass /api ${url}/v1
ProxyPass /live/ ${url}/
ProxyPass /tools/feed ${url}/feed
<Location /api/admin>
  Require all denied
</Location>
Alias /tools/inner @TOP@/elsewhere
Alias /tools @TOP@/apps/tools
Alias /docs/ @TOP@/manual/
Alias /staff @TOP@/apps/staff
Alias /one.txt @TOP@/manual/a.txt
<Directory @TOP@>
  Require all granted
</Directory>
<Directory @TOP@/apps/tools>
  DirectoryIndex start.php
  RewriteEngine On
  RewriteBase /tools/
  RewriteRule ^out$ /docs/a.txt [L]
  RewriteRule ^sneak$ /staff/a.txt [L]
  RewriteRule ^peek$ lib/a.txt [L]
</Directory>
<Directory @TOP@/apps/tools/lib>
  Require all denied
</Directory>
<Directory @TOP@/apps/tools/cache>
  Require all denied
</Directory>
<Directory @TOP@/apps/staff>
  AuthType Basic
  AuthName Staff
  AuthUserFile @TOP@/users
  Require valid-user
</Directory>
<Location /docs/private>
  Require all denied
</Location>
<FilesMatch \\.ini$>
  Require all denied
</FilesMatch>`;
      const files = {
        ".htaccess": `RewriteEngine On
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule . /index.php [L]`,
        "../users": "ann:{SHA}qUqP5cyxm6YcTAhz05Hph5gvu9M=\n",
        ...pages("index.php", "toolshed/a.txt", "a.ini", "../elsewhere/a.txt", "../elsewhere/a.php"),
        ...pages("../manual/a.txt", "../manual/a.php", "../manual/a.ini", "../manual/private/a.txt"),
        ...pages("../apps/staff/a.txt", "../apps/staff/a.php", "../apps/beside.txt"),
        ...pages(
          ...["start.php", "a.txt", "a.ini", ".htpasswd", "lib/a.txt", "lib/a.php", "cache/a.txt"].map(
            (name) => `../apps/tools/${name}`,
          ),
        ),
      };
      const setup = { config, files, options: { exact } };
      const { apache, target, output } = await beforeAndAfter(sandbox, "nginx", setup);
      const paths =
        `/ /post /toolshed/a.txt /a.ini /beside.txt /one.txt /docs /docs/a.txt /docs/a.php/x /docs/a.ini
        /docs/none /docs/private/a.txt /staff /staff/a.txt /staff/a.php /tools /tools/ /tools/a.txt /tools/a.ini
        /tools/start.php/x /tools/none /tools/.htpasswd /tools/lib /tools/lib/a.txt /tools/lib/a.php /tools/cache/a.txt
        /tools/../beside.txt /tools../beside.txt /tools/inner /tools/inner/a.txt /tools/inner/a.php /tools/out
        /tools/sneak /tools/peek /api /api/a.php /api/a.ini /api/admin/x /apiary /live /live/x?y /tools/feed/a.php`.split(
          /\s+/,
        );
      const asks = [{}, { auth: "ann:test" }, { auth: "ann:wrong" }];
      expect(await answers(target, paths, asks)).toEqual(await answers(apache, paths, asks));
      expect(output).toContain(`root ${sandbox.folder}/apps;`);
      if (!exact) expect(output).toContain("try_files $uri $uri/ /index.php");
    }),
  );

  test("include what hosts share, and answer as Apache does", () =>
    Sandbox.run(async (sandbox) => {
      for (const name of ["a/page.txt", "b/page.txt", "common/files/a.txt", "common/files/private/a.txt"])
        sandbox.write(name, name);
      const top = sandbox.folder;
      const configOn = (port: number) => `${stockConfig(sandbox, join(top, "a"), port)}
        Alias /files ${top}/common/files
        <Directory ${top}>
          Require all granted
        </Directory>
        <Directory ${top}/common/files/private>
          Require all denied
        </Directory>
        ${["a", "b"].map((name) => `<VirtualHost *:${port}>\nServerName ${name}.test\nDocumentRoot ${top}/${name}\n</VirtualHost>`).join("\n")}`;
      const [apache, target] = [new Running(await freePort()), new Running(await freePort())];
      await startApacheWith(sandbox, configOn(apache.port), apache.port);
      const out = join(top, "out");
      const { report } = await migrate(sandbox.write("apache/input.conf", configOn(target.port)), { out });
      expect(report.files).toContain("shared/files.conf");

      const read = (file: string): string =>
        readFileSync(join(out, file), "utf8")
          .replace(/include (shared\/\S+);/g, (_, shared) => read(shared))
          .replace(/^\s*(?:access|error)_log .*/gm, "");
      const maps = read("nginx.conf").match(/^ {4}map .*(?:\}$|\{$[^]*?^ {4}\})/gm) ?? [];
      const sites = report.files.filter((file) => file.startsWith("sites/")).map(read);
      await startNginx(sandbox, mainConfig([...maps, ...sites].join("\n")), target.port);
      const paths = ["/page.txt", "/files", "/files/a.txt", "/files/private/a.txt"];
      const asks = [{ headers: { Host: "a.test" } }, { headers: { Host: "b.test" } }];
      expect(await answers(target, paths, asks)).toEqual(await answers(apache, paths, asks));
    }));

  test("make one block of a site's HTTP and HTTPS hosts", () =>
    Sandbox.run(async (sandbox) => {
      sandbox.write("www/a.txt", "a");
      const [cert, key] = [sandbox.write("site.crt", ""), sandbox.write("site.key", "")];
      const request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=example.com";
      execFileSync("openssl", [...request.split(" "), "-out", cert, "-keyout", key], { stdio: "ignore" });
      const [plain, secure] = [await freePort(), await freePort()];
      const config = `${stockConfig(sandbox, join(sandbox.folder, "www"), plain)}
        LoadModule ssl_module /usr/lib/apache2/modules/mod_ssl.so
        Listen 127.0.0.1:${secure} https
        <VirtualHost *:${plain}>
          ServerName example.com
        </VirtualHost>
        <VirtualHost *:${secure}>
          ServerName example.com
          SSLEngine on
          SSLCertificateFile ${cert}
          SSLCertificateKeyFile ${key}
        </VirtualHost>`;
      const { output } = await convertPath(sandbox.write("apache/input.conf", config), {});
      expect(output.match(/^server \{/gm)).toHaveLength(1);
      await startNginx(sandbox, mainConfig(output), plain);
      expect((await new Running(plain).ask("/a.txt")).text).toBe("a");
      const overTls = execFileSync("curl", ["-sk", "--noproxy", "*", `https://127.0.0.1:${secure}/a.txt`]);
      expect(String(overTls)).toBe("a");
    }));
});
