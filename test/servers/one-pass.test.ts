import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php echo $_SERVER['SCRIPT_NAME'], ' ', $_SERVER['PATH_INFO'] ?? '', ' ', $_SERVER['QUERY_STRING'];`;
const FRONT = "RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule ^ index.php [L]";

/** `statuses` are Apache's. */
const SITES = [
  {
    name: "a subfolder whose own rules take the result",
    files: {
      ".htaccess": "RewriteEngine On\nRewriteRule ^$ web/ [L]\nRewriteRule (.*) web/$1 [L]",
      "web/.htaccess": FRONT,
      "web/index.php": SCRIPT,
      "web/tool.php": SCRIPT,
      "web/a b.txt": "public",
      "notes.txt": "kept back",
    },
    statuses: {
      "/": 200,
      "/a%20b.txt": 200,
      "/notes.txt": 200,
      "/x/y?z=1": 200,
      "/tool.php/more?z=1": 200,
      "/.htaccess": 403,
    },
    isOnePass: true,
  },
  {
    name: "a result that an earlier rule refuses",
    files: {
      ".htaccess":
        "RewriteEngine On\nRewriteRule ^new/secret - [F]\nRewriteRule ^old/(.*) new/$1 [L]\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule ^new/ index.php [L]",
      "index.php": SCRIPT,
      "new/secret.txt": "kept back",
      "new/a.txt": "public",
    },
    statuses: { "/old/a.txt": 200, "/old/none": 200, "/old/secret.txt": 403, "/old/secret-none": 403 },
    isOnePass: false,
  },
  {
    name: "a rule without [L] before one that only sets a variable",
    files: {
      ".htaccess": `RewriteEngine On
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule (.*) index.php
RewriteRule .* - [E=SHOP:open,L]`,
      "index.php": `${SCRIPT} echo ' ', $_SERVER['SHOP'];`,
      "a.txt": "public",
    },
    statuses: { "/": 200, "/a.txt": 200, "/x/y?z=1": 200, "/index.php/x": 200, "/.htaccess": 403 },
    isOnePass: true,
  },
];

describeWithServers(
  "Rules that need no second pass on NGINX",
  ["apache2", "libapache2-mod-php", "php-fpm", "nginx"],
  () => {
    test.each(SITES)("$name", ({ files, statuses, isOnePass }) =>
      Sandbox.run(async (sandbox) => {
        const { apache, target, output } = await beforeAndAfter(sandbox, "nginx", { files });
        for (const [path, status] of Object.entries(statuses)) {
          const [before, after] = [await apache.ask(path), await target.ask(path)];
          expect([path, before.status, after.status]).toEqual([path, status, status]);
          if (status === 200) expect([path, after.text]).toEqual([path, before.text]);
        }
        if (isOnePass) expect(output).not.toContain("internal;");
      }),
    );
  },
);
