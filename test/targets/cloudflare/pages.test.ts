import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { convert } from "../../../src/index.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { LocalEdge } from "./model/miniflare.js";

const edge = new LocalEdge();
const makeFolder = useTemporaryFolders();
afterAll(() => edge.stop());

const toPages = (config) => convert(config, { to: "cloudflare", format: "pages" });
const codesOf = (config) => toPages(config).diagnostics.map(({ code }) => code);

async function ask(config, paths) {
  const folder = makeFolder({ ".assetsignore": "", "a.css": "a", "a.txt": "a" });
  for (const { path, content } of toPages(config).files) writeFileSync(join(folder, path), content);
  const requests = paths.map((path) => ({
    url: `https://a.example${path}`,
    method: "GET",
    headers: {},
    clientAddress: "192.0.2.7",
  }));
  return edge.askPages(folder, requests);
}

test("static lines go first without taking an earlier line's requests", async () => {
  const config = "Redirect 301 /a /b\nRedirect 302 /a/c /d\nRedirectMatch 307 ^/u/([^/]+)/p/?$ /user/$1";
  expect(await ask(config, ["/a", "/a/c?q=1", "/u/x/p/", "/ab"])).toMatchObject([
    { status: 301, headers: { location: "/b" } },
    { status: 301, headers: { location: "/b/c?q=1" } },
    { status: 307, headers: { location: "/user/x" } },
    { status: 404 },
  ]);
  expect(codesOf(config)).not.toContain("cloudflare-pages-left-out");
});

test("a line that an unsaid rule overlaps is left out", async () => {
  const config = "RedirectMatch 301 ^/a/\\d+$ /first\nRedirect 302 /a /second";
  expect(await ask(config, ["/a/1"])).toMatchObject([{ status: 404 }]);
  expect(codesOf(config)).toEqual(["cloudflare-pages-left-out", "cloudflare-pages-left-out"]);
});

test("a later header replaces an earlier one", async () => {
  const config = 'Header set X-A one\n<FilesMatch "\\.css$">\nHeader set X-A two\n</FilesMatch>';
  expect(await ask(config, ["/a.txt", "/a.css"])).toMatchObject([
    { headers: { "x-a": "one" } },
    { headers: { "x-a": "two" } },
  ]);
});

test.each([
  "<Files secret.txt>\nRequire all denied\n</Files>",
  "RewriteEngine On\nRewriteRule ^secret - [F]",
  "AuthType Basic\nAuthName x\nAuthUserFile /etc/users\nRequire valid-user",
])("what Apache guarded gets a warning: %j", (config) => {
  expect(codesOf(config)).toContain("cloudflare-pages-unprotected");
});
