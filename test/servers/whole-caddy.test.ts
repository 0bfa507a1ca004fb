import { convertPath } from "../../src/index.js";
import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php echo $_SERVER['SCRIPT_FILENAME'], ' ', $_SERVER['DOCUMENT_ROOT'], ' ', json_encode($_GET);`;

const CONFIG = `Alias /shop @TOP@/apps/shop
Alias /docs @TOP@/apps/manual
<Directory @TOP@/apps>
  Require all granted
  AllowOverride All
</Directory>
<VirtualHost *:@PORT@>
  ServerName example.com
  ErrorDocument 404 /missing.html
</VirtualHost>
<VirtualHost *:@PORT@>
  ServerName store.example.com
  DocumentRoot @ROOT@/store
  RewriteEngine On
  RewriteRule ^/buy$ /shop/index.php [PT,L]
</VirtualHost>
<VirtualHost *:@PORT@>
  ServerName old.example.com
  ServerAlias older.example.com
  RewriteEngine On
  RewriteCond %{SERVER_NAME} =old.example.com [OR]
  RewriteCond %{SERVER_NAME} =older.example.com
  RewriteRule ^ https://%{SERVER_NAME}%{REQUEST_URI} [END,NE,R=permanent]
</VirtualHost>
<VirtualHost *:@PORT@>
  ServerName half.example.com
  ServerAlias other.example.com
  RewriteEngine On
  RewriteCond %{SERVER_NAME} =half.example.com
  RewriteRule ^ https://%{SERVER_NAME}%{REQUEST_URI} [END,NE,R=permanent]
</VirtualHost>`;

const FILES = {
  "index.html": "home",
  "missing.html": "no such page",
  "store/index.html": "store",
  "../apps/secret.txt": "SECRET",
  "../apps/manual/index.html": "manual",
  "../apps/shop/index.php": SCRIPT,
  "../apps/shop/pages/a.txt": "page",
  "../apps/shop/inc/.htaccess": "Require all denied",
  "../apps/shop/inc/key.txt": "SECRET",
  "../apps/shop/.htaccess": `RewriteEngine On
RewriteRule ^item/(\\d+)$ /shop/index.php?id=$1 [L]
RewriteRule ^page/(.*)$ /shop/pages/$1 [L]`,
};

const HOSTS = ["", "store.", "old.", "older.", "half.", "other."].map((label) => `${label}example.com`);
const PATHS = [
  "/",
  "/buy",
  "/docs/",
  "/shop/",
  "/shop/item/7",
  "/shop/page/a.txt",
  "/shop/inc/key.txt",
  "/shop/no",
];
const CLIMBS = [
  "/shop/../secret.txt",
  "/shop/%2e%2e/secret.txt",
  "/shop/page/%252e%252e/%252e%252e/secret.txt",
];

describeWithServers(
  "hosts that share aliases, beside one that only redirects",
  ["apache2", "libapache2-mod-php", "nginx", "caddy", "php-fpm"],
  () => {
    test.each(["caddy", "nginx"] as const)(
      "answer on %s as on Apache",
      (to) =>
        Sandbox.run(async (sandbox) => {
          const { apache, target, output } = await beforeAndAfter(sandbox, to, {
            config: CONFIG,
            files: FILES,
          });
          const seen = async (server, Host, path) => {
            const { status, headers, text } = await server.ask(path, { headers: { Host } });
            return [
              Host,
              path,
              status,
              headers.location,
              status === 200 || text === "no such page" ? text : "",
            ];
          };
          for (const Host of HOSTS) {
            for (const path of PATHS)
              expect(await seen(target, Host, path)).toEqual(await seen(apache, Host, path));
            for (const path of CLIMBS) expect(await seen(target, Host, path)).not.toContain("SECRET");
          }
          const lines = output.split(/^}$/m).find((part) => part.includes("older.example.com"));
          expect(lines.split("\n").filter((line) => /^\s*[^\s#]/.test(line)).length).toBeLessThan(8);
          if (to === "caddy") expect(output.match(/^\(alias-shop\) \{$/gm)).toHaveLength(1);
        }),
      60_000,
    );
  },
);

test.each([
  [undefined, /listen 443 ssl http2/],
  ["1.25", /listen 443 ssl http2/],
  ["1.25.1", /listen 443 ssl default_server;\n.*ssl default_server;\n\s*http2 on;/],
])("HTTP/2 for NGINX %s", (nginxVersion, spelling) =>
  Sandbox.run(async (sandbox) => {
    const tls = "SSLEngine on\nSSLCertificateFile /a.pem\nProtocols h2 http/1.1";
    const input = sandbox.write(
      "site.conf",
      `<VirtualHost *:443>\nDocumentRoot /srv\n${tls}\n</VirtualHost>`,
    );
    expect((await convertPath(input, { nginxVersion })).output).toMatch(spelling);
  }),
);
