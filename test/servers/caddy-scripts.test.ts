import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { convert } from "../../src/index.js";
import { beforeAndAfter, type Ask, type Running } from "./before-and-after.js";
import { describeWithServers, installed } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php
$do = $_GET['do'] ?? $_SERVER['HTTP_X_DO'] ?? '';
if (is_numeric($do)) http_response_code((int) $do);
if ($do == 'found') { http_response_code(200); header('Status: 200 OK'); }
if ($do == 'redirect') header('Location: /chosen', true, 301);
if ($do == 'cookies') for ($i = 0; $i < 3; $i++) header("Set-Cookie: c$i=" . str_repeat('x', 4000), false);
if ($do == 'own') { header('X-Frame-Options: SAMEORIGIN'); header('X-Once: a-a-a'); header('X-Each: a-a-a'); }
if ($do == 'stream') {
  while (ob_get_level()) ob_end_flush();
  echo 'first';
  flush();
  while (!file_exists('@TOP@/read')) usleep(10000);
  exit;
}
foreach (['REQUEST_SCHEME', 'REQUEST_METHOD', 'REMOTE_ADDR', 'REMOTE_USER', 'REDIRECT_REMOTE_USER', 'SERVER_NAME',
  'HTTP_HOST', 'HTTP_API_KEY', 'SCRIPT_NAME'] as $name) echo $name, '=', $_SERVER[$name] ?? '', "\\n";
echo 'proxied over TLS=', ($_SERVER['HTTP_X_FORWARDED_PROTO'] ?? '') == 'https', "\\n";
echo 'body=', strlen(file_get_contents('php://input'));`;

const RULES = `ErrorDocument 404 /index.php
ExpiresActive On
ExpiresDefault A300
Header always setifempty X-Frame-Options DENY
Header edit X-Once (a)(-?) [$1]$2
Header edit* X-Each a b
<If "%{REQUEST_URI} == '/preflight'">
  Header always set Access-Control-Allow-Origin *
</If>
RewriteEngine On
RewriteRule ^preflight$ - [R=204,L]
RewriteRule ^private$ - [F]
`;

const FILES = {
  ".htaccess": RULES,
  "index.php": SCRIPT,
  "staff/index.php": SCRIPT,
  "staff/.htaccess": `AuthType Basic
AuthName Staff
AuthUserFile @ROOT@/.htpasswd
Require valid-user
RewriteEngine On
RewriteRule ^out$ /index.php [L]`,
};
const CONFIG = `LoadModule remoteip_module /usr/lib/apache2/modules/mod_remoteip.so
RemoteIPHeader X-Forwarded-For
RemoteIPInternalProxy 127.0.0.1`;

const HEADERS = ["cache-control", "set-cookie", "x-once", "x-each", "access-control-allow-origin"];

async function seen(server: Running, path: string, options: Ask) {
  const { status, headers, text } = await server.ask(path, options);
  const told = text.startsWith("REQUEST_SCHEME") ? text : "";
  return {
    path,
    options,
    status,
    told,
    location: headers.location,
    headers: HEADERS.map((name) => headers[name]),
  };
}

describeWithServers("scripts on Caddy", ["apache2", "libapache2-mod-php", "php-fpm", "caddy"], () => {
  test("they are given, and may send, what Apache allowed", () =>
    Sandbox.run(async (sandbox) => {
      const files = { ...FILES, ".htpasswd": execFileSync("htpasswd", ["-nbB", "alice", "secret"]) };
      const { apache, target, output } = await beforeAndAfter(sandbox, "caddy", { config: CONFIG, files });
      expect(output.match(/transport fastcgi/g)).toHaveLength(1);

      const requests: [string, Ask?][] = [
        ["/", { headers: { Host: "example.com:8080", api_key: "1", "X-Forwarded-Proto": "https" } }],
        ["/", { headers: { "X-Forwarded-For": "203.0.113.7" } }],
        ["/", { auth: "alice:wrong" }],
        ["/staff/", { auth: "alice:secret" }],
        ["/staff/out", { auth: "alice:secret" }],
        ...["OPTIONS", "PUT", "DELETE", "PATCH"].map((method): [string, Ask] => ["/", { method }]),
        ["/", { method: "POST", body: "x".repeat(50_000) }],
        ...["cookies", "own", "410"].map((what): [string] => [`/?do=${what}`]),
        ...["", "410", "redirect", "found"].map((what): [string, Ask] => [
          "/none",
          { headers: { "X-Do": what } },
        ]),
        ["/preflight", { method: "OPTIONS" }],
      ];
      for (const [path, options = {}] of requests) {
        const [before, after] = [await seen(apache, path, options), await seen(target, path, options)];
        // Apache gives an error page a lifetime once its script has turned it into something else.
        if (path === "/none") before.headers[0] = after.headers[0];
        expect(after).toEqual(before);
      }
      expect((await target.ask("/private")).headers["x-frame-options"]).toBe("DENY");
      expect((await target.ask("/?do=own")).headers["x-frame-options"]).toBe("SAMEORIGIN");

      // The script ends only once its first piece has been read.
      const stream = await target.open("/?do=stream");
      expect(String(await once(stream, "data"))).toBe("first");
      sandbox.write("read", "");
      await once(stream, "end");

      const chunked = {
        method: "PUT",
        body: "x".repeat(50_000),
        headers: { "Transfer-Encoding": "chunked" },
      };
      const { status, text } = await target.ask("/", chunked);
      const isOld = /^v?2\.6\./.test(execFileSync(installed.caddy, ["version"], { encoding: "utf8" }));
      expect([status, text.split("\n").at(-1)]).toEqual(isOld ? [411, ""] : [200, "body=50000"]);
    }));
});

const codes = (input: string) => convert(input, { to: "caddy" }).diagnostics.map(({ code }) => code);

test("only an error page that may be a script is warned of", () => {
  expect(codes("ErrorDocument 404 /index.php")).toContain("caddy-error-script-status");
  expect(codes("ErrorDocument 404 /404.html")).not.toContain("caddy-error-script-status");
});

test("only a variable that some requests lack is warned of", () => {
  expect(codes("SetEnvIf X-Forwarded-Proto https HTTPS=on")).toContain("caddy-variable-empty");
  expect(codes("SetEnv APP_ENV live")).not.toContain("caddy-variable-empty");
});

test("long names that begin alike stay apart", () => {
  const name = "X-A-Header-Whose-Name-Goes-On-And-On";
  const input = ["a", "b", "c"].map((end) => `<Files ${end}.txt>\nHeader set ${name}-${end} 1\n</Files>`);
  const matchers = convert(input.join("\n"), { to: "caddy" }).output.match(/@x_a_header\w+/g);
  expect(new Set(matchers).size).toBe(3);
});
