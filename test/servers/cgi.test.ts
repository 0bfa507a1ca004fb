import { chmodSync } from "node:fs";
import { convert } from "../../src/index.js";
import { beforeAndAfter, type Ask } from "./before-and-after.js";
import { Sandbox } from "./sandbox.js";

/** It reads its environment as C and Perl do: the first of two values counts. */
const PROGRAM = `#!/bin/sh
# SOURCE
printf 'Content-Type: text/plain\\r\\n\\r\\n'
for name in SCRIPT_FILENAME SCRIPT_NAME PATH_INFO QUERY_STRING REQUEST_METHOD REMOTE_USER SERVER_NAME COLOUR HTTP_PROXY; do
  echo "$name=$(tr '\\0' '\\n' < /proc/$$/environ | sed -n "s/^$name=//p" | head -n 1)"
done
head -c "\${CONTENT_LENGTH:-0}"
`;
const SCRIPT = `<?php /* SOURCE */ echo "php ", $_SERVER["SCRIPT_NAME"], " ", $_SERVER["PATH_INFO"] ?? "";`;

const programs =
  `../bin/hello ../bin/sub/deep.sh ../bin/admin ../bin/members ../bin/home/index.cgi ../one/tracker
  ../one/backend ../users/ann/run ../app/index.cgi tools/index.cgi tools/count.pl tools/binary tools/off/no.cgi
  plain/no.cgi plain/yes.cgi all/run all/index.cgi`.split(/\s+/);

const files = {
  ...Object.fromEntries(programs.map((name) => [name, PROGRAM])),
  "../bin/page.php": SCRIPT,
  "../app/style.css": "body {}",
  // The password is "secret".
  "../passwords": "ann:$2y$04$bY7SORIpqoGJLHmclNUTcuHmhpnairDxwcq8VPmAov9tFKVet1S7G\n",
  "index.php": SCRIPT,
  "pages/index.php": SCRIPT,
  "pages/about": SCRIPT,
  "pages/empty/.keep": "",
  "tools/.htaccess": `Options +ExecCGI
    AddHandler cgi-script .cgi .pl
    RewriteEngine On
    RewriteRule ^view/(\\d+)$ index.cgi?id=$1 [L]`,
  "tools/off/.htaccess": "Options -ExecCGI",
  "plain/.htaccess": "AddHandler cgi-script .cgi\n<Files yes.cgi>\nOptions +ExecCGI\n</Files>",
  "all/.htaccess": "Options +ExecCGI\nSetHandler cgi-script",
  "pages/.htaccess": "SetHandler application/x-httpd-php",
};

const config = `
  LoadModule cgi_module /usr/lib/apache2/modules/mod_cgi.so
  DirectoryIndex index.cgi
  SetEnv COLOUR green
  ScriptAlias /cgi-bin/ @TOP@/bin/
  ScriptAlias /tracker @TOP@/one/tracker
  ScriptAliasMatch ^/git/(.*\\.git/.*)$ @TOP@/one/backend/$1
  ScriptAliasMatch ^/~([a-z]+)/bin/(.*) @TOP@/users/$1/$2
  Alias /app @TOP@/app
  <Directory @TOP@>
    Require all granted
  </Directory>
  <Directory @TOP@/app>
    Options +ExecCGI
    AddHandler cgi-script .cgi
  </Directory>
`;

const guards = `
  <Files admin>
    Require all denied
  </Files>
  <Files members>
    AuthType Basic
    AuthName Members
    AuthUserFile @TOP@/passwords
    Require valid-user
  </Files>
`;

const ANN = { auth: "ann:secret" };
const requests: [path: string, status: number, ask?: Ask][] = [
  ["/cgi-bin/hello", 200],
  ["/cgi-bin/hello/", 200],
  ["/cgi-bin/hello/a%20b/c/d/e/f?x=1%202", 200],
  ["/cgi-bin/hello/blob/index.php", 200],
  ["/cgi-bin/hello", 200, { method: "POST", body: "a=1" }],
  ["/cgi-bin/hello", 200, { auth: "nobody:unchecked", headers: { Proxy: "http://proxy.example" } }],
  ["/cgi-bin/sub/deep.sh/more", 200],
  ["/cgi-bin/page.php/more", 200],
  ["/cgi-bin/none", 404],
  ["/cgi-bin/", 403],
  ["/cgi-bin/home", 301],
  ["/cgi-bin/home/", 200],
  ["/tracker", 200],
  ["/tracker/issue/7", 200],
  ["/git/demo.git/info/refs", 200],
  ["/~ann/bin/run/more", 200],
  ["/app", 301],
  ["/app/?p=1", 200],
  ["/app/index.cgi/demo/index.php", 200],
  ["/app/style.css", 200],
  ["/tools/", 200],
  ["/tools/view/3", 200],
  ["/tools/count.pl/x", 200],
  ["/tools/none.cgi", 404],
  ["/tools/binary/x.cgi", 404],
  ["/tools/off/no.cgi", 403],
  ["/plain/no.cgi", 403],
  ["/plain/yes.cgi/more", 200],
  ["/all/", 200],
  ["/all/run/more", 200],
  ["/index.php/more", 200],
  ["/pages", 301],
  ["/pages/", 200],
  ["/pages/about", 200],
  ["/pages/empty/", 403],
];
const guarded: typeof requests = [
  ["/cgi-bin/admin", 403],
  ["/cgi-bin/admin/more", 403],
  ["/cgi-bin/hello/admin", 200],
  ["/cgi-bin/members/more", 401],
  ["/cgi-bin/members/more", 200, ANN],
];

describe.each(["nginx", "caddy"] as const)("on %s", (to) => {
  test.each([
    ["programs run as they did, and nothing else does", config, requests],
    ["path info takes no program past a rule for its name", config + guards, [...requests, ...guarded]],
  ])(
    "%s",
    (_, config, requests) =>
      Sandbox.run(async (sandbox) => {
        const path = `${sandbox.folder}/fcgiwrap.sock`;
        await sandbox.start("fcgiwrap", ["-s", `unix:${path}`], { path });
        chmodSync(path, 0o666);
        // By default, path info that is named like a refused file is refused too.
        const options = { cgi: `unix:${path}`, exact: config.endsWith(guards) };
        const { apache, target, output } = await beforeAndAfter(sandbox, to, { config, files, options });
        expect(output).toContain("fcgiwrap, which the CGI programs need");
        const answersOf = async (server: typeof apache) => {
          const answers = [];
          for (const [url, , ask] of requests) {
            const { status, text } = await server.ask(url, ask);
            expect(text).not.toContain("SOURCE");
            answers.push({ url, status, text: status === 200 ? text : "" });
          }
          return answers;
        };
        const before = await answersOf(apache);
        expect(before).toMatchObject(requests.map(([url, status]) => ({ url, status })));
        expect(await answersOf(target)).toEqual(before);
        // An allowed name in its path info does not start a refused program. NGINX says 404 for Apache's 403.
        expect((await target.ask("/plain/no.cgi/yes.cgi")).status).toBe(to === "nginx" ? 404 : 403);
      }),
    60_000,
  );
});

test.each([
  ["without mod_cgi", "Options +ExecCGI", {}],
  ["where ExecCGI is unknown", "", { modules: ["cgi"] }],
  ["for a target that cannot run them", "Options +ExecCGI", { modules: ["cgi"], to: "cloudflare" as const }],
])("programs stay closed %s, with a warning", (_, option, options) => {
  const { output, diagnostics } = convert(`${option}\nAddHandler cgi-script .cgi\n`, options);
  expect(output).not.toContain("fcgiwrap.socket");
  expect(diagnostics.map(({ code }) => code)).toContain("handler-untranslatable");
});
