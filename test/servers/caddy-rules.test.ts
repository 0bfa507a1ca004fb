import { convertPath } from "../../src/index.js";
import { beforeAndAfter, type Running } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const SCRIPT = `<?php echo $_SERVER['SCRIPT_NAME'], ' ', json_encode($_GET);`;
const scripts = (...names: string[]) => Object.fromEntries(names.map((name) => [name, SCRIPT]));
const MOVED = ["a", "b", "c", "d", "e/f", "e/g", "e/h", "i/j/k", "i/j/l", "i/j", "i"];

/** `statuses` are Apache's, and `closed` must not be served. */
const SITES = [
  {
    name: "rewrites that lead to later ones",
    rules: `RewriteRule ^old$ newer [L]
RewriteRule ^newer$ item/7 [L]
RewriteRule ^item/([^/]+)$ item.php?id=$1 [QSA,L]
RewriteRule ^find$ item.php?all=1&%{QUERY_STRING} [L]
RewriteRule ^keys$ - [F]
RewriteRule ^logs$ - [F]`,
    files: scripts("item.php", "item/index.php"),
    statuses: {
      "/old": 200,
      "/item/": 200,
      "/item/a+b?x=a2n_raw_query": 200,
      "/item/a&b=c": 200,
      "/find?q=a%20b": 200,
      "/keys": 403,
      "/logs": 403,
    },
    hasRounds: false,
  },
  {
    name: "rewrites that lead to earlier ones",
    rules: `RewriteRule ^one$ item.php [L]
RewriteRule ^two$ one [L]
RewriteRule ^three$ two [L]
RewriteRule ^four$ three [L]`,
    files: scripts("item.php"),
    statuses: { "/one": 200, "/four": 200, "/five": 404 },
    hasRounds: true,
  },
  {
    name: "a prefixed folder",
    rules: "RewriteCond %{REQUEST_URI} !^/public/\nRewriteRule ^(.*)$ public/$1 [L]",
    files: { "public/a.txt": "open", "notes.txt": "kept back" },
    statuses: { "/a.txt": 200, "/notes.txt": 404 },
    closed: ["/x/../../notes.txt", "/%252e%252e/notes.txt", "/..%3F/notes.txt", "/x/%2e%2e/%2e%2e/notes.txt"],
    hasRounds: false,
  },
  {
    name: "a refusal of a folder's index page",
    rules: "RewriteRule ^shut/index\\.html$ - [F]\nRewriteRule ^door$ shut/ [L]",
    files: { "shut/index.html": "kept back", "open/index.html": "open" },
    statuses: { "/shut/": 403, "/door": 403, "/open/": 200 },
    hasRounds: false,
  },
  {
    name: "a refusal that needs the file to be found",
    exact: true,
    rules: `RewriteRule ^show/([a-z]+)$ docs/$1 [L]
ErrorDocument 404 /docs/open
<FilesMatch "^(secret|priv.*)$">
Require all denied
</FilesMatch>`,
    files: { "docs/secret": "kept back", "docs/open": "open", "private/open": "open" },
    statuses: {
      "/show/open": 200,
      "/show/secret": 403,
      "/docs/secret/x": 403,
      "/private/open": 200,
      "/privy/x": 403,
    },
    hasRounds: false,
  },
  {
    name: "a fallback to a folder",
    rules: "RewriteCond %{REQUEST_FILENAME} !-f\nRewriteCond %{REQUEST_FILENAME} !-d\nRewriteRule ^ / [L]",
    files: { "index.html": "app", "docs/index.html": "docs" },
    statuses: { "/any/thing": 200, "/docs/": 200, "/docs": 301 },
    hasRounds: false,
  },
  {
    name: "a table of redirects of several depths",
    rules: `${MOVED.map((path, row) => `Redirect 301 /${path} /new${row}`).join("\n")}
Redirect 302 /shop https://shop.example.com`,
    files: {},
    statuses: {
      "/a": 301,
      "/a/x%20y?q=1": 301,
      "/e/g": 301,
      "/e/x": 404,
      "/i/j/k/more": 301,
      "/i/j/z": 301,
      "/i/z?q=1": 301,
      "/shop/a%20b": 302,
    },
    hasRounds: false,
  },
];

describeWithServers("Rules on Caddy", ["apache2", "libapache2-mod-php", "php-fpm", "caddy"], () => {
  test.each(SITES)("$name", ({ rules, files, statuses, closed = [], hasRounds, exact }) =>
    Sandbox.run(async (sandbox) => {
      const setup = { files: { ...files, ".htaccess": `RewriteEngine On\n${rules}\n` }, options: { exact } };
      const { apache, target, output } = await beforeAndAfter(sandbox, "caddy", setup);
      const answerOf = async (server: Running, path: string) => {
        const { status, headers, text } = await server.ask(path);
        const location = headers.location?.replace(/^http:\/\/example\.com/, "");
        return { path, status, location, text: status === 200 ? text : "" };
      };
      for (const [path, status] of Object.entries(statuses)) {
        const expected = await answerOf(apache, path);
        expect(expected).toMatchObject({ path, status });
        expect(await answerOf(target, path)).toEqual(expected);
      }
      for (const path of closed) expect((await target.ask(path)).text).not.toContain("kept back");
      expect(/\bvars next\b/.test(output)).toBe(hasRounds);
      if (exact) expect(output).toContain("find_file");
    }),
  );

  test("a script gets its path info beside REDIRECT_URL", () =>
    Sandbox.run(async (sandbox) => {
      const { apache, target } = await beforeAndAfter(sandbox, "caddy", {
        files: {
          ".htaccess": "RewriteEngine On\nRewriteRule ^go/(.*)$ app.php/$1 [L]\n",
          "app.php": `<?php foreach (['SCRIPT_FILENAME', 'SCRIPT_NAME', 'PATH_INFO', 'REDIRECT_URL'] as $name) echo $_SERVER[$name] ?? '', ' ';`,
        },
        options: { exact: true },
      });
      for (const path of ["/app.php/a/b", "/go/a/b"]) {
        const { text } = await apache.ask(path);
        expect(text).toContain(" /app.php /a/b ");
        expect((await target.ask(path)).text).toBe(text);
      }
    }));
});

test.each([
  [undefined, "basicauth"],
  ["2.7.6", "basicauth"],
  ["2.10", "basic_auth"],
])("A login for Caddy %s is written %s", (caddyVersion, name) =>
  Sandbox.run(async (sandbox) => {
    const users = sandbox.write("users", `ann:$2y$05$${"a".repeat(53)}\n`);
    const input = sandbox.write(
      "www/.htaccess",
      `AuthType Basic\nAuthName x\nAuthUserFile ${users}\nRequire valid-user\n`,
    );
    const { output } = await convertPath(input, { to: "caddy", caddyVersion });
    expect(output.match(/basic_?auth/g)).toEqual([name]);
  }),
);
