import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const NAMES = "SCRIPT_NAME PATH_INFO REQUEST_METHOD SERVER_NAME HTTP_HOST REMOTE_USER PHP_AUTH_USER";
const ECHO = `<?php
if ($status = $_SERVER['HTTP_X_STATUS'] ?? 0) http_response_code((int) $status);
if ($status == 301) header('Location: http://example.org/moved');
foreach (explode(' ', '${NAMES}') as $name) echo $name, '=', $_SERVER[$name] ?? '', "\\n";
echo file_get_contents('php://input');`;
// The password is "secret".
const USERS = "alice:{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=\n";
const LOGIN = "AuthType Basic\nAuthName Staff\nAuthUserFile @ROOT@/.htpasswd\nRequire valid-user\n";
const WRONG = { auth: "alice:wrong" };
const RIGHT = { auth: "alice:secret" };

/** What both servers must agree on. Their own error pages differ. */
async function answerOf(server, path, options) {
  const { status, headers, text } = await server.ask(path, options);
  const body = /<html/i.test(text) ? undefined : text;
  // As a browser completes it.
  const asked = new URL(path, `http://${options?.headers?.Host ?? "example.com"}`);
  return { path, options, status, location: headers.location && new URL(headers.location, asked).href, body };
}

async function expectSame({ apache, target }, requests) {
  for (const [path, options] of requests)
    expect(await answerOf(target, path, options)).toEqual(await answerOf(apache, path, options));
}

const onSite = (files, check, options = {}) =>
  Sandbox.run(async (sandbox) => check(await beforeAndAfter(sandbox, "nginx", { files, options }), sandbox));

describeWithServers("scripts on NGINX", ["apache2", "libapache2-mod-php", "php-fpm", "nginx"], () => {
  test.each([false, true])("the host and port are those that were asked for, exact: %s", (exact) =>
    onSite(
      { "index.php": ECHO, "box/a.txt": "", "port.php": "<?php echo $_SERVER['SERVER_PORT'];" },
      async (servers) => {
        const mapped = { headers: { Host: "alias.example:8080" } };
        await expectSame(servers, [
          ["/", mapped],
          ["/port.php", mapped],
          ["/box?a=%20b", mapped],
          ["http://example.com/", { headers: { Host: "other.example" } }],
          ["http://example.com/box", { headers: { Host: "other.example" } }],
        ]);
        expect((await servers.target.ask("/", mapped)).text).toContain("HTTP_HOST=alias.example:8080");
      },
      { exact },
    ),
  );

  test("a second name in the Host header does not get past a test of the host", () => {
    const rules = "RewriteEngine On\nRewriteCond %{HTTP_HOST} ^admin\\.\nRewriteRule ^ - [F]";
    return onSite({ ".htaccess": rules, "index.php": ECHO }, async (servers) => {
      const forged = await servers.target.ask("http://admin.example.com/");
      expect(forged.status).toBe(400);
      await expectSame(servers, [["/"], ["/", { headers: { Host: "admin.example.com.:81" } }]]);
    });
  });

  test.each([
    ["in a location", ""],
    ["before a rule", "RewriteEngine On\nRewriteRule ^out$ /who.php [L]\nRewriteRule ^old$ /who.php [R,L]"],
  ])("only a checked user reaches a script, with the login %s", (_, rules) =>
    onSite(
      {
        ".htaccess": "ErrorDocument 401 /who.php",
        ".htpasswd": USERS,
        "who.php": ECHO,
        "staff/.htaccess": LOGIN + rules,
        "staff/index.php": ECHO,
      },
      async (servers) => {
        await expectSame(servers, [
          ["/who.php", WRONG],
          ["/who.php", RIGHT],
          ["/staff/", RIGHT],
          ["/staff/index.php/more", RIGHT],
          ["/staff/out", RIGHT],
          ["/staff/", { ...RIGHT, method: "PUT", body: "sent" }],
        ]);
        expect((await servers.target.ask("/staff/", RIGHT)).text).toContain("REMOTE_USER=alice");
        for (const method of ["GET", "PUT"]) {
          const { status, text } = await servers.target.ask("/staff/index.php", { ...WRONG, method });
          expect([status, text]).toEqual([401, expect.stringContaining("REMOTE_USER=\n")]);
        }
      },
    ),
  );

  test("a login still asks when its error page is missing", () =>
    onSite(
      { ".htaccess": "ErrorDocument 401 /401.shtml", ".htpasswd": USERS, "staff/.htaccess": LOGIN },
      async ({ target }) => {
        const { status, headers } = await target.ask("/staff/");
        expect([status, headers["www-authenticate"]]).toEqual([401, 'Basic realm="Staff"']);
      },
    ));

  test.each([
    ["no rules", ""],
    ["a rule for the script", "RewriteEngine On\nRewriteRule ^shut/index\\.php$ /index.php [L]"],
    [
      "a 405 of its own",
      "RewriteEngine On\nRewriteCond %{REQUEST_METHOD} DELETE\nRewriteRule ^api/$ - [R=405]",
    ],
  ])("any method reaches a folder's index script, with %s", (_, rules) =>
    onSite(
      {
        ".htaccess": rules,
        "index.php": ECHO,
        "api/index.php": ECHO,
        "shut/index.php": ECHO,
        "own/.htaccess": "DirectoryIndex start.php",
        "own/start.php": ECHO,
        "own/index.php": ECHO,
        "closed/.htaccess": "Require all denied",
        "closed/index.php": ECHO,
      },
      (servers) =>
        expectSame(
          servers,
          ["/?r=1", "/api/", "/shut/", "/own/", "/closed/"].flatMap((path) => [
            [path, { method: "OPTIONS" }],
            [path, { method: "DELETE" }],
            [path, { method: "PUT", body: "sent" }],
          ]),
        ),
    ),
  );

  test("an error page's script keeps the status or chooses another", () =>
    onSite(
      {
        ".htaccess": "ErrorDocument 404 /oops.php/gone\nErrorDocument 403 /oops.php\nRedirect gone /old",
        "oops.php": ECHO,
        "closed/.htaccess": "Require all denied",
        "lost/.htaccess": "ErrorDocument 404 /none.html",
        "shut/.htaccess": "Require all denied\nErrorDocument 403 /shut/oops.php",
        "shut/oops.php": ECHO,
      },
      async (servers) => {
        const choosing = (path) =>
          ["", "301", "404", "410"].map((status) => [path, { headers: { "X-Status": status } }]);
        await expectSame(servers, [
          ...["/none", "/closed/a", "/oops.php"].flatMap(choosing),
          ["/old"],
          ["/shut/a"],
        ]);
        expect((await servers.target.ask("/lost/a")).status).toBe(404);
        expect(servers.warnings).toContain("nginx-error-script-success");
      },
    ));

  test("large headers arrive, and so does what is flushed before the script ends", () => {
    const files = {
      "cookies.php": "<?php for ($i = 0; $i < 3; $i++) setcookie(\"c$i\", str_repeat('x', 4000));",
      "feed.php": `<?php echo "first"; flush();
        for ($i = 0; $i < 500 && !file_exists('@ROOT@/seen'); $i++) usleep(10000);
        echo file_exists('@ROOT@/seen') ? "streamed" : "held back";`,
    };
    return onSite(files, async ({ target }, sandbox) => {
      expect((await target.ask("/cookies.php")).headers["set-cookie"]).toHaveLength(3);
      const feed = await target.open("/feed.php");
      let text = "";
      feed.on("data", (chunk) => {
        text += chunk;
        writeFileSync(join(sandbox.folder, "www/seen"), "");
      });
      await once(feed, "end");
      expect(text).toBe("firststreamed");
    });
  });
});
