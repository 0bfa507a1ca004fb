import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const ECHO = `<?php foreach (['SCRIPT_NAME', 'PATH_INFO', 'REQUEST_METHOD'] as $name) echo $_SERVER[$name] ?? '', ' ';`;

const onSite = (files, check) =>
  Sandbox.run(async (sandbox) => check(await beforeAndAfter(sandbox, "nginx", { files })));

async function expectSame({ apache, target }, requests, header = "location") {
  for (const [path, options] of requests) {
    const answerOf = async (server) => {
      const { status, headers, text } = await server.ask(path, options);
      return { path, options, status, header: headers[header], body: /<html/i.test(text) ? "" : text };
    };
    expect(await answerOf(target)).toEqual(await answerOf(apache));
  }
}

const fromEach = (paths, more = {}) =>
  ["127.0.0.1", "127.66.0.5", "127.10.0.3", "127.10.0.9"].flatMap((localAddress) =>
    paths.map((path) => [path, { localAddress, ...more }]),
  );

describeWithServers(
  "NGINX's own ways to serve",
  ["apache2", "libapache2-mod-php", "php-fpm", "nginx"],
  () => {
    test("address rules are allow and deny, in the server block and in a folder's location", () =>
      onSite(
        {
          ".htaccess": "<RequireAll>\nRequire all granted\nRequire not ip 127.66\n</RequireAll>",
          "index.php": ECHO,
          "admin/.htaccess":
            "<RequireAll>\nRequire ip 127.10.0.0/24\nRequire not ip 127.10.0.9\n</RequireAll>",
          "admin/index.php": ECHO,
          "admin/a.txt": "a",
          "open/.htaccess": "Require all granted",
          "open/index.php": ECHO,
        },
        async (servers) => {
          expect(servers.output).toContain("deny 127.66.0.0/16;");
          expect(servers.output.match(/allow 127\.10\.0\.0\/24;/g)).toHaveLength(1);
          const folders = ["/", "/admin/", "/open/"];
          await expectSame(servers, [
            ...fromEach([
              ...folders,
              "/admin/a.txt",
              "/admin/none",
              "/admin/index.php/x.php",
              "/index.php/admin/",
            ]),
            ...fromEach(folders, { method: "PUT" }),
            ["/admin"],
            ["/admin/index.php/%0a"],
            ["/open/../admin/index.php"],
          ]);
        },
      ));

    test("a folder that is free of the site's address rule stays so through a second pass", () =>
      onSite(
        {
          ".htaccess": "Require ip 127.10.0.3",
          "index.php": ECHO,
          "open/.htaccess":
            "Require all granted\nRewriteEngine On\nRewriteRule ^a$ b [L]\nRewriteRule ^(b|index\\.php)$ c.php [L]",
          "open/index.php": ECHO,
          "open/c.php": ECHO,
        },
        (servers) =>
          expectSame(servers, [
            ...fromEach(["/", "/open/a", "/open/"]),
            ...fromEach(["/open/"], { method: "PUT" }),
          ]),
      ));

    test("an address rule still comes before a rewrite that leaves its folder", () =>
      onSite(
        {
          "page.php": ECHO,
          "admin/.htaccess": "Require ip 127.10.0.3\nRewriteEngine On\nRewriteRule ^out$ /page.php [L]",
        },
        (servers) => expectSame(servers, fromEach(["/admin/out"])),
      ));

    test("no odd path or method gets a script's source, or runs it by TRACE", () =>
      onSite({ "index.php": ECHO, "a\nb/c.php": ECHO }, async ({ target }) => {
        for (const path of ["/index.php%0a", "/index.php/%0a", "/index.php/%0a/x.php", "/a%0ab/c.php"])
          for (const method of ["GET", "PUT"])
            expect((await target.ask(path, { method })).text).not.toContain("<?php");
        expect((await target.ask("/", { method: "TRACE" })).status).toBe(405);
      }));

    test("an error script that keeps the status is one line, without a warning", () =>
      onSite(
        {
          ".htaccess": "ErrorDocument 404 /404.php\nErrorDocument 403 /oops.php",
          "404.php": "<?php http_response_code(404); include __DIR__ . '/parts/head.php';",
          "oops.php": "<?php echo $_SERVER['REDIRECT_STATUS'];",
          "parts/head.php": "<?php header('X-Page: yes'); echo 'sorry';",
          "shut/.htaccess": "Require all denied",
        },
        async (servers) => {
          expect(servers.output).not.toContain("internal;");
          expect(servers.warnings).toEqual([]);
          await expectSame(servers, [["/none"], ["/shut/a"], ["/404.php"]], "x-page");
        },
      ));

    test("an error script that redirects in a file that it includes still can", () =>
      onSite(
        {
          ".htaccess": "ErrorDocument 404 /404.php",
          "404.php": "<?php require 'moved.php';",
          "moved.php":
            "<?php if (isset($_SERVER['HTTP_X_OLD'])) header('Location: http://example.org/', true, 301);",
        },
        (servers) => expectSame(servers, [["/none"], ["/none", { headers: { "X-Old": "1" } }]]),
      ));

    test("a header for files alone is a plain add_header, and a script's error keeps its own", () =>
      onSite(
        {
          ".htaccess": '<Files "a.css">\nHeader set Cache-Control no-cache\n</Files>\nHeader set X-All yes',
          "a.css": "",
          "gone.php": "<?php http_response_code(410);",
        },
        async (servers) => {
          expect(servers.output).toMatch(/add_header Cache-Control \S+;/);
          for (const header of ["cache-control", "x-all"])
            await expectSame(servers, [["/a.css"], ["/x/a.css"], ["/gone.php"], ["/none.php"]], header);
        },
      ));

    test("a rare type is added where the site has such a file", () =>
      onSite({ "dates.ics": "" }, async ({ target, output }) => {
        expect((await target.ask("/dates.ics")).headers["content-type"]).toBe("text/calendar");
        expect(output).not.toContain("text/markdown");
      }));
  },
);
