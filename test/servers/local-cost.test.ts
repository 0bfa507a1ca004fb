// Rules that pay only for what they compete with, and warnings that only a site which differs gets.
import { convert } from "../../src/index.js";
import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = "<?php echo $_SERVER['SCRIPT_NAME'], '?', $_SERVER['QUERY_STRING'];";

const RULES = String.raw`
Redirect 301 /old /new
RedirectMatch 404 /\.git
RewriteEngine On
RewriteCond %{THE_REQUEST} /index\.php
RewriteRule ^index\.php$ / [R=301,L]
RewriteRule ^tag/([^/]+)$ /topics/$1 [R=301,L]
RewriteRule ^album/([^/]+)$ /photos/$1 [R=301,L]
RewriteRule ^about$ page.php?name=about [L]
RewriteRule ^shop$ page.php?name=shop [L]
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule ^(.+)$ page.php?url=$1 [QSA,L]
`;

const FILES = {
  "index.php": SCRIPT,
  "page.php": SCRIPT,
  "shop/index.html": "shop",
  "album/index.html": "album",
};
const PATHS = [
  ...["/", "/index.php", "/?back=/index.php", "/about", "/shop", "/shop/", "/tag/a", "/album/", "/album/a"],
  ...["/old", "/old/a?b=1", "/older", "/.git/config"],
];

for (const to of ["nginx", "caddy"] as const)
  describeWithServers(
    `redirects beside rules on ${to}`,
    ["apache2", "libapache2-mod-php", "php-fpm", to],
    () => {
      test.each([false, true])("answer as in Apache, with exact: %s", (exact) =>
        Sandbox.run(async (sandbox) => {
          const files = { ...FILES, ".htaccess": RULES };
          const { apache, target, output } = await beforeAndAfter(sandbox, to, { files, options: { exact } });
          for (const path of PATHS) {
            const [before, after] = await Promise.all(
              [apache, target].map(async (server) => {
                const { status, headers, text } = await server.ask(path);
                // The query counts as a script reads it, so / and %2F are alike there.
                const url = headers.location && new URL(headers.location, "http://example.com");
                const location = url && [url.pathname, ...url.searchParams];
                return { path, status, location, text: status === 200 ? text : "" };
              }),
            );
            expect(after).toEqual(before);
          }
          expect(output).not.toContain("rules_done");
          expect(output.includes("no real folder is named like /about\n")).toBe(!exact);
        }),
      );
    },
  );

describeWithServers("a refused index page", ["apache2", "libapache2-mod-php", "php-fpm", "nginx"], () => {
  test("is warned of for the folder that has a second one, which differs", () =>
    Sandbox.run(async (sandbox) => {
      const rules = "RewriteEngine On\nRewriteRule ^\\w+/.*\\.html$ - [F]\n";
      const files = { ".htaccess": rules, "docs/index.html": "", "docs/index.php": SCRIPT };
      const { apache, target, diagnostics } = await beforeAndAfter(sandbox, "nginx", { files });
      expect([(await apache.ask("/docs/")).status, (await target.ask("/docs/")).status]).toEqual([200, 403]);
      expect(diagnostics.find(({ code }) => code === "index-page-refused")).toMatchObject({
        severity: "warning",
        message: expect.stringMatching(/^For \/docs\/, .* shows index\.php\./),
      });
    }));
});

test.each([
  ["index-page-refused", "RewriteRule ^\\w+/.*\\.html$ - [F]", ["note"]],
  [
    "capture-stays-encoded",
    "RewriteCond %{QUERY_STRING} ^p=(.+)\nRewriteRule ^old$ /new/%1? [R,L]",
    ["note"],
  ],
  [
    "error-page-taken",
    "ErrorDocument 404 /404.php\nRewriteCond %{REQUEST_FILENAME}.php -f\nRewriteRule ^(.*)$ $1.php [L]",
    [],
  ],
])("%s is a warning only in exact output, when no ordinary request can differ", (code, rules, plain) => {
  const severities = (exact: boolean) =>
    convert(`RewriteEngine On\n${rules}\n`, { exact })
      .diagnostics.filter((diagnostic) => diagnostic.code === code)
      .map(({ severity }) => severity);
  expect([severities(false), severities(true)]).toEqual([plain, ["warning"]]);
});
