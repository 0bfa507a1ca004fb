import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { beforeAndAfter, type Ask, type Running } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php /* source */
if (isset($_GET['status'])) http_response_code((int) $_GET['status']);
header('X-Own: script');
echo 'says ', $_SERVER['SCRIPT_NAME'], ' ', $_SERVER['PATH_INFO'] ?? '', ' ', $_SERVER['REQUEST_METHOD'];`;

type Request = string | [string, Ask];

async function expectSame(
  servers: { apache: Running; target: Running },
  requests: Request[],
  names: string[] = [],
) {
  for (const request of requests) {
    const [path, options] = typeof request === "string" ? [request, {}] : request;
    const seen = async (server: Running) => {
      const { status, headers, text } = await server.ask(path, options);
      return {
        path,
        status,
        text: text.startsWith("says ") ? text : "",
        location: headers.location,
        headers: names.map((name) => headers[name]),
      };
    };
    expect(await seen(servers.target)).toEqual(await seen(servers.apache));
  }
}

describeWithServers("plain serving on Caddy", ["apache2", "libapache2-mod-php", "php-fpm", "caddy"], () => {
  test("a bare site serves folders, files and scripts, and never a script's source", () =>
    Sandbox.run(async (sandbox) => {
      const files = {
        "index.php": SCRIPT,
        "a.txt": "says a",
        "docs/index.html": "says docs",
        "docsindex.html": "says beside",
        "empty/a.txt": "says a",
        "a.php.d/b.php": SCRIPT,
        "folder.php/b.php": SCRIPT,
      };
      const servers = await beforeAndAfter(sandbox, "caddy", { files });
      await expectSame(servers, [
        ...["/", "/a.txt", "/docs?a=%20", "/docs/", "/empty/", "/none", "/none/", "/none.php", "/none.php/x"],
        ...["/index.php/", "/index.php/a/b.txt", "/a.php.d/b.php", "/../a.txt", "/.htaccess"],
      ]);
      for (const path of ["/index.php/.", "/index.php%20", "/index.php.", "/folder.php/b.php", "//index.php"])
        expect([path, (await servers.target.ask(path)).text]).not.toEqual([path, SCRIPT]);
      expect((await servers.target.ask("/a.txt/")).text).not.toBe("says a");
    }));

  test("error pages are served without the rules, unless one refuses them", () =>
    Sandbox.run(async (sandbox) => {
      const rules = `ErrorDocument 404 /missing.php
        ErrorDocument 403 /refused.html
        ErrorDocument 410 "says gone"
        RewriteEngine On
        RewriteCond %{HTTP_USER_AGENT} robot
        RewriteRule ^ - [F]
        RewriteRule ^gone$ - [G]
        RewriteRule ^secret\\.txt$ - [F]
        RewriteRule ^page$ a.txt [L]`;
      const files = {
        ".htaccess": rules,
        "index.php": SCRIPT,
        "missing.php": SCRIPT,
        "refused.html": "says refused",
        "a.txt": "says a",
        "secret.txt": "says secret",
      };
      const servers = await beforeAndAfter(sandbox, "caddy", { files });
      expect(servers.output).not.toContain("_rules");
      await expectSame(servers, [
        ...["/", "/page", "/none", "/gone", "/secret.txt", "/a.txt/", "/a.txt/x", "/missing.php"],
        ["/none", { method: "POST", body: "x" }],
        ["/secret.txt", { method: "POST", body: "x" }],
        ["/a.txt", { headers: { "User-Agent": "robot" } }],
      ]);
      expect((await servers.target.ask("/secret.txt/")).text).not.toBe("says secret");
    }));

  test("headers share a block, and types and lifetimes a map", () =>
    Sandbox.run(async (sandbox) => {
      const rules = `AddType text/x-note .note
        ExpiresActive On
        ExpiresDefault A60
        ExpiresByType text/css A600
        ExpiresByType text/x-note A900
        Header set X-Own config
        Header set X-Twice first
        <FilesMatch "\\.css$">
          Header set X-Style yes
          Header set X-Twice style
        </FilesMatch>
        Header unset X-Style-Not
        FallbackResource /index.php`;
      const files = {
        ".htaccess": rules,
        "index.php": SCRIPT,
        "a.css": "says",
        "a.note": "says",
        "a.txt": "says",
      };
      const servers = await beforeAndAfter(sandbox, "caddy", { files });
      await expectSame(
        servers,
        ["/", "/a.css", "/a.note", "/a.txt", "/none", "/index.php/a.css", "/?status=410", "/.htaccess"],
        ["cache-control", "x-own", "x-twice", "x-style"],
      );
      await expectSame(servers, ["/a.css", "/a.note", "/a.txt"], ["content-type"]);
    }));

  test("a back end gets its path with another start, and none that the rules did not see", () =>
    Sandbox.run(async (sandbox) => {
      const backEnd = createServer((request, response) => response.end(`says ${request.url}`));
      await once(backEnd.listen(0, "127.0.0.1"), "listening");
      try {
        const url = `http://127.0.0.1:${(backEnd.address() as AddressInfo).port}`;
        const config = `ProxyPass /api/ ${url}/
          ProxyPass /shop ${url}/v2/store
          ProxyPass /same/ ${url}/same/
          <Location /api/admin>
            Require all denied
          </Location>`;
        const servers = await beforeAndAfter(sandbox, "caddy", { config, files: { "a.txt": "says a" } });
        expect(servers.output).toContain("strip_prefix");
        const rests = ["/", "/a?b=/c//d", "/a%20b%3Fc%25d", "//a//b/", "/a%2Fb", "/admin", "//admin"];
        const paths = ["/api", "/shop", "/same"].flatMap((start) => rests.map((rest) => start + rest));
        await expectSame(servers, ["/shop", "/shopping", "/a.txt", ...paths]);
        for (const path of ["/x/%2e%2e/api/a", "/shop/%2e%2e/shop/a", "/api/x/../admin"])
          expect((await servers.target.ask(path)).text).not.toMatch(/%2e|\.\.|admin/);
      } finally {
        backEnd.close();
        backEnd.closeAllConnections();
      }
    }));
});
