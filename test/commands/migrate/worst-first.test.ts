import { readFileSync } from "node:fs";
import { join } from "node:path";
import { convert, migrate } from "../../../src/index.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { TLS, virtualHost } from "./servers.js";

const makeFolder = useTemporaryFolders();
const ALLOWS = "<Directory /var/www/a-test>\nAllowOverride All\n</Directory>";
const codesOf = (text) => convert(text).diagnostics.map(({ code }) => code);

async function migrated(text, others = {}) {
  const sysroot = makeFolder({ "etc/sites.conf": text, "var/www/a-test/index.html": "", ...others });
  const out = join(sysroot, "out");
  const { report } = await migrate(join(sysroot, "etc/sites.conf"), { out, sysroot });
  const sites = Object.fromEntries(report.sites.map((site) => [site.name, site]));
  return { sites, markdown: readFileSync(join(out, "report.md"), "utf8") };
}

test("an outage comes before a lost feature, and that before a corner", async () => {
  const { sites } = await migrated(virtualHost("a.test", `${ALLOWS}\nNoSuchDirective on`), {
    "var/www/a-test/a/.htaccess": "RewriteEngine On\nRewriteRule ^x$ y [R,L]\n",
    "var/www/a-test/z/.htaccess": "RewriteEngine On\nRewriteRule ( /x\n",
  });
  expect(sites["a.test"].diagnostics.flatMap(({ harm }) => harm ?? [])).toEqual([
    "outage",
    "feature",
    "corner",
  ]);
});

test("a missing folder holds back only its own site", async () => {
  const { sites, markdown } = await migrated(virtualHost("a.test") + virtualHost("b.test"));
  expect(sites["a.test"]).toMatchObject({ status: "ready", holds: [] });
  expect(sites["b.test"]).toMatchObject({ status: "review" });
  expect(markdown).toContain("/var/www/b-test was not found");
});

test.each([
  ["a shared finding", `NoSuchDirective on\n${virtualHost("a.test")}`, "sites.conf:1"],
  ["a missing certificate", virtualHost("a.test", TLS, 443), "/no/such/cert.pem"],
])("%s keeps a site from being ready", async (_, text, reason) => {
  const { sites } = await migrated(text);
  expect(sites["a.test"].status).toBe("review");
  expect(sites["a.test"].holds.join()).toContain(reason);
});

test("a script's code makes no secret of a word", async () => {
  const { markdown } = await migrated(
    virtualHost("a.test", "NoSuchDirective on\nRewriteEngine On\nRewriteRule ^/x$ /a.php"),
    { "var/www/a-test/a.php": "<?php /*\nSetEnv PASSWORD output\n*/" },
  );
  expect(markdown).not.toContain("hidden\\]");
});

test("a closed directory behind an AliasMatch has no index page to pass over", () => {
  const site = (guard) =>
    virtualHost(
      "a.test",
      `DirectoryIndex index.html index.cgi index.php\nAliasMatch ^/w/[^/]+/(.*)$ /var/www/w/$1\n<Directory /var/www/w/bin>\n${guard}\n</Directory>`,
    );
  expect(codesOf(site("Require all denied"))).not.toContain("index-page-refused");
  const byName = codesOf(site('<FilesMatch "\\.(html|cgi)$">\nRequire all denied\n</FilesMatch>'));
  expect(byName.filter((code) => code === "index-page-refused")).toHaveLength(1);
});

test("a proxy's underscores matter to a neighbour's scripts only if it vouches for a header", () => {
  const server = (line) =>
    virtualHost("app.test", "ProxyPass / http://127.0.0.1:3000/") + virtualHost("a.test", line);
  expect(codesOf(server(""))).not.toContain("nginx-underscores-reach-scripts");
  expect(codesOf(server("RequestHeader unset X-User"))).toContain("nginx-underscores-reach-scripts");
});
