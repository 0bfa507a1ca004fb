import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php echo $_SERVER['REQUEST_METHOD'], ' ', $_SERVER['SCRIPT_NAME'], ' ', $_SERVER['PATH_INFO'] ?? '';`;

const compare = (to, files, paths, methods = ["GET", "PUT", "DELETE"]) =>
  Sandbox.run(async (sandbox) => {
    const { apache, target, output } = await beforeAndAfter(sandbox, to, { files });
    const seen = async (server, method, path) => {
      const { status, text } = await server.ask(path, { method });
      return [method, path, status, status === 200 ? text : ""];
    };
    for (const method of methods)
      for (const path of paths)
        expect(await seen(target, method, path)).toEqual(await seen(apache, method, path));
    return output;
  });

describeWithServers(
  "other methods on NGINX, without an internal location",
  ["apache2", "libapache2-mod-php", "php-fpm", "nginx"],
  () => {
    test("each folder has its own index script, which can be refused", async () => {
      const files = {
        ".htaccess": "RewriteEngine On\nRewriteRule ^shut/index\\.php$ - [F]",
        "index.php": SCRIPT,
        "shut/index.php": SCRIPT,
        "api/.htaccess": "DirectoryIndex api.php",
        "api/api.php": SCRIPT,
        "api/index.php": SCRIPT,
        "docs/.htaccess": "DirectoryIndex index.html",
        "docs/index.html": "docs",
        "docs/index.php": SCRIPT,
      };
      const paths = ["/", "/api/", "/shut/", "/docs/", "/docs/index.html"];
      expect(await compare("nginx", files, paths)).not.toContain("internal;");
    }, 60_000);

    test.each([
      ["^old/.*/gone/", false],
      ["^old/.*/gone/.", true],
    ])(
      "a site with a page for 405 refuses %s",
      async (refused, runsRulesAgain) => {
        const files = {
          ".htaccess": `DirectoryIndex index.php\nErrorDocument 405 /405.html\nRewriteEngine On\nRewriteRule ${refused} - [G]`,
          "405.html": "no",
          "index.php": SCRIPT,
          "old/a/index.php": SCRIPT,
          "old/a/gone/index.php": SCRIPT,
        };
        const output = await compare("nginx", files, ["/", "/old/a/", "/old/a/gone/", "/405.html"]);
        expect(output.includes("internal;")).toBe(runsRulesAgain);
      },
      60_000,
    );
  },
);

describeWithServers(
  "a front controller on Caddy",
  ["apache2", "libapache2-mod-php", "php-fpm", "caddy"],
  () => {
    test("leaves path info to a script with .php twice in its name", async () => {
      const files = {
        ".htaccess":
          "RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteCond %{REQUEST_FILENAME} !-d\nRewriteRule ^ index.php [L]",
        "index.php": SCRIPT,
        "a.php-old.php": SCRIPT,
        "b.txt": "b",
      };
      await compare(
        "caddy",
        files,
        ["/", "/a.php-old.php/more", "/index.php/more", "/b.txt", "/a/b"],
        ["GET"],
      );
    }, 60_000);
  },
);
