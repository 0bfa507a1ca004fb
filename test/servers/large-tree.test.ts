import { join } from "node:path";
import { convertPath } from "../../src/commands/convert/convert-path.js";
import { verify } from "../../src/commands/verify/verify.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const FRONT_CONTROLLER =
  "RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteCond %{REQUEST_FILENAME} !-d\nRewriteRule . index.php [L]\n";

const KINDS = [
  () => "Require all denied\n",
  (number) =>
    `RewriteEngine On\nRewriteRule ^old$ /new${number} [R=301,L]\nRewriteRule ^p/(\\d+)$ view.php?id=$1 [L]\nRewriteRule ^out/(.*)$ /d0/$1 [L]\n`,
  (number) => `Header set X-Folder d${number}\nHeader append X-Folder more\n`,
  () => FRONT_CONTROLLER,
];

const FILES = "index.php d0/a.txt d1/view.php d2/a.txt d3/index.php d1x/a.txt d6/a.txt".split(" ");
const REQUESTS =
  "/ /missing /d0 /d0/a.txt /d1 /d1/old?a=1 /d1/p/7 /d1/view.php/more /d1/out/a.txt /d1/.htaccess /d1x/a.txt /d2/a.txt /d2/missing /d3/x/y /d201/old /d6/a.txt /d2/moved";

/** Enough folders for NGINX's parts and for Caddy's branches of steps. */
const FOLDERS = 204;

const SERVER = `Listen 80
<VirtualHost *:80>
ServerName example.com
DocumentRoot /var/www/html
Redirect /d2/moved /d1/
<Directory /var/www/html>
AllowOverride All
Require all granted
DirectoryIndex index.php
</Directory>
<Directory /var/www/html/d6>
Require all denied
</Directory>
<FilesMatch \\.php$>
SetHandler application/x-httpd-php
</FilesMatch>
</VirtualHost>
`;

const compareTree = (to, check, server = undefined) =>
  Sandbox.run(async (sandbox) => {
    sandbox.write("var/www/html/.htaccess", FRONT_CONTROLLER);
    for (let number = 0; number < FOLDERS; number++)
      sandbox.write(`var/www/html/d${number}/.htaccess`, KINDS[number % KINDS.length](number));
    const site = server
      ? sandbox.write("etc/apache2/apache2.conf", server)
      : join(sandbox.folder, "var/www/html");
    check((await convertPath(site, { to, sysroot: sandbox.folder })).output);

    const requests = REQUESTS.split(" ");
    const { asked, differences } = await verify(site, {
      to,
      sysroot: sandbox.folder,
      requests,
      generates: false,
      extraFiles: FILES,
    });
    expect(differences).toEqual([]);
    expect(asked).toBe(requests.length);
  });

describeWithServers("a large tree on NGINX", ["apache2", "nginx"], () => {
  test.each([
    ["alone", undefined],
    ["in a whole server", SERVER],
  ])(
    "%s, answers as Apache does, with no folder's rules outside its own location",
    (_name, server) =>
      compareTree(
        "nginx",
        (output) => {
          expect(output).toContain("location ^~ /d201 {");
          expect(output).not.toMatch(/^ {4}(?:if|rewrite|location ~).*\/d\d/m);
        },
        server,
      ),
    120_000,
  );
});

describeWithServers("a large tree on Caddy", ["apache2", "caddy"], () => {
  test(
    "answers as Apache does, with its rules in routes by path",
    () =>
      compareTree("caddy", (output) => {
        expect(output).toContain("path /d1*");
      }),
    120_000,
  );
});
