import { convert } from "../../src/index.js";
import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const RULES = `RewriteEngine On
RewriteRule ^old/(.*) zones/$1 [L]
RewriteRule ^lost/(.*) nowhere/$1 [L]
RewriteRule ^zones/ route.php?in=zones [L,QSA]
RewriteRule ^info/(.*) route.php/$1 [L]
RewriteRule ^home$ box/ [L]
`;
const SCRIPT = `<?php echo $_SERVER['REDIRECT_URL'] ?? '', ' ', $_SERVER['REDIRECT_QUERY_STRING'] ?? '',
  $_SERVER['PATH_INFO'] ?? '', ' ', $_SERVER['SCRIPT_NAME'], ' ', substr($_SERVER['SCRIPT_FILENAME'], 0, 1);`;
const PATHS = [
  "/zones/caf%C3%A9?a=1",
  "/old/x",
  "/info/a%20b/c",
  "/route.php?a=1",
  "/box/?a=1",
  "/home?b=2",
  "/route.php/more",
  "/route.php/other.php",
];

for (const to of ["nginx", "caddy"] as const)
  describeWithServers(`REDIRECT_URL on ${to}`, ["apache2", "libapache2-mod-php", "php-fpm", to], () => {
    test.each([
      ["after a rewrite", "", PATHS],
      ["on an error page", "ErrorDocument 404 /route.php", [...PATHS, "/none?a=1", "/lost/x?c=3"]],
    ])("a script that names it gets it %s", (_, more, paths) =>
      Sandbox.run(async (sandbox) => {
        const files = {
          ".htaccess": RULES + more,
          "route.php": SCRIPT,
          "box/index.php": SCRIPT,
          "other.php": "other",
        };
        const { apache, target, output } = await beforeAndAfter(sandbox, to, { files });
        expect(output).not.toContain("--redirect-url");
        expect((await apache.ask("/old/x")).text).toBe("/zones/x in=zones /route.php /");
        for (const path of paths)
          expect([path, (await target.ask(path)).text]).toEqual([path, (await apache.ask(path)).text]);
      }),
    );
  });

test("where no script is seen to name it, the output says so and names the flag", () => {
  const assumption = "no script reads REDIRECT_URL (--redirect-url)";
  expect(convert(RULES).output).toContain(assumption);
  expect(convert(RULES).output).not.toContain("fastcgi_param REDIRECT_URL");
  expect(convert(RULES, { redirectUrl: true }).output).toContain("fastcgi_param REDIRECT_URL");
  expect(convert(RULES, { redirectUrl: true }).output).not.toContain(assumption);
  expect(convert("Options -Indexes").output).not.toContain(assumption);
});
