import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php echo $_SERVER['SCRIPT_NAME'], ' ', $_SERVER['PATH_INFO'] ?? '', ' ', $_SERVER['QUERY_STRING'];`;
const MISSING = "RewriteCond %{REQUEST_FILENAME} !-f\nRewriteCond %{REQUEST_FILENAME} !-d";
const scripts = (...names: string[]) => Object.fromEntries(names.map((name) => [name, SCRIPT]));

/** `statuses` are Apache's. `isPlain` says that the output has neither a walk nor a second pass. */
const SITES = [
  {
    name: "rules without [L], and a refusal of their result",
    rules: `RewriteRule ^([a-z]+)/(north|south) search.php?what=$1&where=$2 [QSA]
RewriteRule ^(.*)\\.asp$ $1.php [NC]
<Files config.php>
Require all denied
</Files>`,
    files: scripts("search.php", "page.php", "config.php", "a/config.php"),
    statuses: {
      "/tea/north?x=1": 200,
      "/tea/northern": 200,
      "/page.asp": 200,
      "/none.asp": 404,
      "/config.asp": 403,
      "/a/config.ASP": 403,
    },
    isPlain: true,
  },
  {
    name: "a hidden extension, with or without a slash",
    rules: `RewriteCond %{REQUEST_FILENAME} !-d
RewriteCond %{REQUEST_FILENAME}.php -f
RewriteRule ^([^.]+?)/?$ $1.php [L]
RewriteRule ^secret\\.php$ - [F]`,
    files: { ...scripts("page.php", "secret.php", "blog.php", "blog/index.php"), page: "kept back" },
    statuses: { "/page": 200, "/page/": 200, "/secret": 403, "/blog": 301, "/blog/": 200, "/none": 404 },
    isPlain: true,
  },
  {
    name: "a site that is served from a subfolder",
    rules: "RewriteRule ^(.*)$ public/$1 [L]",
    files: {
      ...scripts("public/index.php", "public/logs/show.php"),
      "public/.htaccess": `RewriteEngine On\nRewriteRule ^ - [E=BASE:/public]\n${MISSING}\nRewriteRule ^ index.php [L]`,
      "public/logs/.htaccess": "Require all denied",
      "public/a.txt": "public",
      "notes.txt": "kept back",
    },
    statuses: {
      "/": 200,
      "/a.txt": 200,
      "/notes.txt": 200,
      "/x/y?z=1": 200,
      "/logs/show.php": 403,
      "/x/../logs/show.php": 403,
      "/../notes.txt": 400,
    },
    isPlain: true,
  },
  {
    name: "a front controller with path info, and names that are refused",
    rules: `${MISSING}
RewriteRule ^(.*)$ index.php/$1 [L]
<FilesMatch "^\\.|~$">
Require all denied
</FilesMatch>`,
    files: {
      ...scripts("index.php", ".well-known/.hid.php"),
      ".well-known/token": "token",
      "a.txt~": "kept back",
    },
    statuses: {
      "/a/b%20c?d=1": 200,
      "/none.php/x": 200,
      "/.well-known/token": 200,
      "/.well-known/.hid.php/x": 403,
      "/.git/config": 403,
      "/a.txt~/x": 403,
    },
    isPlain: true,
  },
  {
    name: "missing files that go to a folder",
    rules: `${MISSING}\nRewriteRule ^ / [L]`,
    files: { "index.html": "home" },
    statuses: { "/a": 200, "/a/b/": 200 },
    isPlain: true,
  },
  {
    name: "a folder that is closed to all but images",
    rules: `${MISSING}\nRewriteRule ^ index.php [L]`,
    files: {
      ...scripts("index.php", "up/run.php"),
      "up/.htaccess": `Require all denied\n<FilesMatch "\\.(png|gif)$">\nRequire all granted\n</FilesMatch>`,
      "up/2020/a.png": "image",
      "up/a.txt": "kept back",
    },
    statuses: {
      "/up/2020/a.png": 200,
      "/up/none.png": 200,
      "/up/a.txt": 403,
      "/up/run.php/a.png": 403,
      "/up/none/a.png": 403,
    },
    isPlain: true,
  },
  {
    name: "a refusal that sees the path info again",
    rules: "RewriteRule ^shop/ shop.php\nRewriteRule /admin$ - [F]",
    files: scripts("shop.php"),
    statuses: { "/shop/tea": 200, "/shop/admin": 403 },
    isPlain: false,
  },
  {
    name: "a result that can climb",
    rules: "RewriteRule ^get-(.*)$ files/$1 [L]",
    files: { "files/a.txt": "a", "private/.htaccess": "Require all denied", "private/b.txt": "kept back" },
    statuses: { "/get-a.txt": 200, "/get-../private/b.txt": 403 },
    isPlain: false,
  },
];

for (const to of ["nginx", "caddy"] as const)
  describeWithServers(`Plain paths on ${to}`, ["apache2", "libapache2-mod-php", "php-fpm", to], () => {
    test.each(SITES)("$name", ({ rules, files, statuses, isPlain }) =>
      Sandbox.run(async (sandbox) => {
        const { apache, target, output } = await beforeAndAfter(sandbox, to, {
          files: { ...files, ".htaccess": `RewriteEngine On\n${rules}\n` },
        });
        for (const [path, status] of Object.entries(statuses)) {
          const [before, after] = [await apache.ask(path), await target.ask(path)];
          // Caddy keeps `..` in a path, so it may refuse it outright.
          const allowed = to === "caddy" && path.includes("/../") ? [status, 400] : [status];
          expect([path, before.status]).toEqual([path, status]);
          expect(allowed.map((one) => [path, one])).toContainEqual([path, after.status]);
          if (status === 200) expect([path, after.text]).toEqual([path, before.text]);
        }
        if (isPlain) expect(output).not.toMatch(/level_\d|rewrite .*\/again\/.*\.php|@again|\$target\b/);
      }),
    );
  });
