import { interpret } from "../../../src/flow/interpret/interpret.js";
import { toBytes } from "../../../src/regex/bytes.js";
import { memoryDisk, NOW, planSite, ROOT } from "./memory-site.js";

const FILES = ["index.php", "page.html", "site.css", "docs/index.html", "empty/"];
const DISK = memoryDisk(FILES.map((name) => `${ROOT}/${name}`));

function ask(config: string, target: string, { disk = DISK, ...request } = {}) {
  const { flow } = planSite({ ".htaccess": `RewriteEngine On\n${config}\n` });
  const defaults = { method: "GET", headers: {}, clientAddress: "192.0.2.1", time: NOW };
  const result = interpret(flow, { ...defaults, url: `http://example.com${target}`, ...request }, disk);
  return { ...result, ...result.answer, header: (name) => new Map(result.answer.headers).get(name) };
}

test.each([
  ["/page.html", 200, { kind: "file", filePath: `${ROOT}/page.html` }],
  ["//docs/../%70age.html", 200, { kind: "file", filePath: `${ROOT}/page.html` }],
  ["/docs/", 200, { kind: "file", filePath: `${ROOT}/docs/index.html` }],
  ["/docs?a=%20", 301, { location: "http://example.com/docs/?a=%20" }],
  ["/index.php/a/b?c", 200, { kind: "script", scriptName: "/index.php", pathInfo: "/a/b", query: "c" }],
  ["/page.html/more", 404, { kind: "error" }],
  ["/empty/", 403, { kind: "error" }],
  ["/docs%2Findex.html", 404, { kind: "error" }],
  ["/../page.html", 400, { kind: "error" }],
  ["/%zz", 400, { kind: "error" }],
])("serves %s", (target, status, outcome) => {
  expect(ask("", target).answer).toMatchObject({ status, outcome });
});

test("traces each pass, step and test", () => {
  const config = "RewriteCond %{HTTP_HOST} ^(\\w+)\nRewriteRule ^old/(.*) /docs/?$1=%1 [L]";
  const { passes } = ask(config, "/old/x");
  expect(passes.map(({ kind, path }) => `${kind} ${path}`)).toEqual([
    "request /old/x",
    "rewrite /docs/",
    "index lookup /docs/index.html",
  ]);
  const last = passes[0].steps.at(-1);
  expect(last).toMatchObject({
    held: true,
    path: "/docs/",
    query: "x=example",
    step: { origin: { span: { line: 3 } } },
  });
  expect(last.tests).toMatchObject([
    { test: { span: { line: 3 } }, subject: "/old/x", outcome: true },
    { test: { span: { line: 2 } }, subject: "example.com", outcome: true, captures: ["example", "example"] },
  ]);
});

test("works on bytes, and escapes a capture in a redirect", () => {
  expect(ask("RewriteRule ^(caf..)$ /new/$1 [R]", "/caf%C3%A9").outcome.location).toBe(
    "http://example.com/new/caf%C3%A9",
  );
  expect(ask("RewriteRule ^(caf..)$ index.php/$1", "/caf%C3%A9").outcome.pathInfo).toBe(toBytes("/café"));
});

test("an error page keeps the status, is fetched with GET, and gets plain headers too", () => {
  const headers = "Header set A 1\nHeader always set B 2";
  const served = ask(`${headers}\nErrorDocument 404 /index.php?lost`, "/none?a", { method: "POST" });
  expect(served).toMatchObject({ status: 404, outcome: { kind: "script", query: "lost", method: "GET" } });
  expect(["a", "b"].map(served.header)).toEqual(["1", "2"]);
  expect(["a", "b"].map(ask(headers, "/none").header)).toEqual([undefined, "2"]);
});

test("the first error stands when its page is missing", () => {
  expect(ask("RewriteRule ^a - [G]\nErrorDocument 410 /none.html", "/a").status).toBe(410);
});

test("edits a header where the pattern matched", () => {
  expect(ask('Header set A "x x"\nHeader edit A x$ y', "/page.html").header("a")).toBe("x y");
  expect(ask('Header set A "x x"\nHeader edit* A (x) [$1]', "/page.html").header("a")).toBe("[x] [x]");
});

test("asks for a login until the password and the user are right", () => {
  const config = "AuthType Basic\nAuthName Desk\nAuthUserFile /etc/users\nRequire user alice";
  const as = (login: string) =>
    ask(config, "/page.html", { headers: { Authorization: `Basic ${btoa(login)}` } });
  expect(["alice:secret", "alice:wrong", "bob:secret"].map((login) => as(login).status)).toEqual([
    200, 401, 401,
  ]);
  expect(ask(config, "/page.html").header("www-authenticate")).toBe('Basic realm="Desk"');
});

test("follows only the links that Options allows", () => {
  const status = (link: string) => {
    const entryAt = (path: string) => ({ ...DISK.entryAt(path), ...(path.endsWith("/docs") && { link }) });
    return ask("Options SymLinksIfOwnerMatch", "/docs/index.html", { disk: { ...DISK, entryAt } }).status;
  };
  expect(["owned", "foreign"].map(status)).toEqual([200, 403]);
});

test("a rewrite that goes straight to serving still finds the index page", () => {
  const { flow } = planSite({
    ".htaccess": "RewriteEngine On\nRewriteRule ^a$ /x/../docs/ [L]\nRewriteRule ^docs/$ - [F]",
  });
  const serving = (action) => (action.kind === "rewrite" ? { ...action, then: "serve" } : action);
  const steps = flow.hosts[0].steps.map((step) => ({ ...step, actions: step.actions.map(serving) }));
  const request = {
    method: "GET",
    url: "http://example.com/a",
    headers: {},
    clientAddress: "::1",
    time: NOW,
  };
  expect(interpret(flow, request, DISK).answer.status).toBe(403);
  expect(interpret({ hosts: [{ ...flow.hosts[0], steps }] }, request, DISK).answer.outcome.filePath).toBe(
    `${ROOT}/docs/index.html`,
  );
});

test("SetEnv reaches the redirect that adds a folder's slash, and not a rule's to the same place", () => {
  const config = "SetEnv A 1\nHeader always set A %{A}e env=A";
  const byRule = ask(`${config}\nRewriteRule ^docs$ %{REQUEST_URI}/ [R=301,L]`, "/docs");
  const byFolder = ask(`${config}\nRewriteRule ^docs$ page.html [L]`, "/docs");
  expect([byFolder.status, byFolder.header("a")]).toEqual([301, "1"]);
  expect([byRule.status, byRule.header("a")]).toEqual([301, undefined]);
});

test("reports a loop", () => {
  const { answer, passes } = ask("RewriteRule ^(.*)$ a/$1 [L]", "/x");
  expect(answer).toMatchObject({ status: 500, outcome: { kind: "loop" } });
  expect(passes).toHaveLength(11);
});

test("says when a pattern gave up", () => {
  const config = "RewriteCond %{QUERY_STRING} ^(a+)+\\1$\nRewriteRule ^ - [F]";
  const { gaveUp, status, passes } = ask(config, `/page.html?${"a".repeat(60)}b`);
  expect([gaveUp, status]).toEqual([true, 200]);
  expect(passes[0].steps.flatMap(({ tests }) => tests.map(({ outcome }) => outcome))).toContain("gave-up");
});

test("a page that MultiViews finds meets the redirects that an index page is spared", () => {
  const config = "Options +MultiViews\nRewriteRule \\.html$ /moved [R,L]";
  expect(ask(config, "/page").outcome.location).toBe("http://example.com/moved");
  expect(ask(config, "/docs/").status).toBe(200);
});

test("[S=0] leaves a chain whole", () => {
  const config = "RewriteRule ^page - [C,S=0]\nRewriteRule \\.(html|css)$ - [G]";
  expect(["/page.html", "/site.css"].map((target) => ask(config, target).status)).toEqual([410, 200]);
});
