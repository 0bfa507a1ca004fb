import { existsSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { defineTarget, migrate } from "../../../src/index.js";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { contentsOf, TLS, virtualHost } from "./servers.js";

const makeFolder = useTemporaryFolders();
const REDIRECT = "Redirect 301 /old https://example.org/new\n";
const REPORTS = ["report.html", "report.json", "report.md"];

async function migrateSites(text, others = {}, options = {}) {
  const folder = makeFolder({ "etc/sites.conf": text, "var/www/a-test/index.html": "", ...others });
  const out = join(folder, "out");
  const result = await migrate(join(folder, "etc/sites.conf"), { out, sysroot: folder, ...options });
  return { ...result, out, files: existsSync(out) ? contentsOf(out) : undefined };
}

describe("sites", () => {
  test("a name's hosts share a file, and each warning stands in its own site's file", async () => {
    const { ok, report, files } = await migrateSites(
      virtualHost("a.test", REDIRECT) +
        virtualHost("b.test", "NoSuchDirective on") +
        virtualHost("a.test", TLS, 443),
    );
    expect(ok).toBe(true);
    expect(JSON.parse(files["report.json"])).toEqual(report);
    expect(report.sites).toMatchObject([
      { name: "b.test", status: "review", files: ["sites/b.test.conf"], diagnostics: [{ line: 10 }] },
      { name: "a.test", diagnostics: [], translated: { Redirect: 1, "<VirtualHost>": 2 } },
    ]);
    expect(files["sites/a.test.conf"].match(/^server \{/gm)).toHaveLength(2);
    expect(report.files.filter((path) => files[path].includes("NoSuchDirective"))).toEqual([
      "sites/b.test.conf",
    ]);
  });

  test("a warning about an access file goes to the site that it lies in", async () => {
    const allows = "<Directory /var/www/b-test>\nAllowOverride All\n</Directory>";
    const { report } = await migrateSites(virtualHost("a.test") + virtualHost("b.test", allows), {
      "var/www/b-test/.htaccess": "NoSuchDirective on\n",
    });
    expect(report.sites.map(({ name, status }) => [name, status])).toEqual([
      ["b.test", "review"],
      ["a.test", "ready"],
    ]);
    expect(report.diagnostics.filter(({ severity }) => severity === "warning")).toEqual([]);
  });

  test("a broken site does not stop the others", async () => {
    const { ok, report, files } = await migrateSites(
      virtualHost("a.test", REDIRECT) + virtualHost("b.test", "RewriteEngine on\nRewriteRule ( /x"),
    );
    expect(ok).toBe(false);
    expect(report.sites).toMatchObject([
      { name: "b.test", status: "failed", files: [], diagnostics: [{ severity: "error" }] },
      { name: "a.test", status: "ready" },
    ]);
    expect(Object.keys(files).filter((path) => path.startsWith("sites/"))).toEqual(["sites/a.test.conf"]);
  });

  test("an error outside any site writes nothing", async () => {
    const result = await migrateSites(`Include /no/such.conf\n${virtualHost("a.test")}`);
    expect(result).toMatchObject({
      ok: false,
      report: undefined,
      files: undefined,
      diagnostics: [{ severity: "error", line: 1 }],
    });
  });

  test("file names are safe and unique", async () => {
    const { report } = await migrateSites(
      virtualHost("a+b.test") + virtualHost("a-b.test") + virtualHost("..x.test"),
    );
    expect(report.sites.flatMap(({ files }) => files)).toEqual([
      "sites/a-b.test.conf",
      "sites/a-b.test-2.conf",
      "sites/x.test.conf",
    ]);
  });

  test("a target with only emit gets one file", async () => {
    const to = defineTarget({ name: "../count", emit: ({ hosts }) => `${hosts.length} hosts` });
    const { report, files } = await migrateSites(virtualHost("a.test") + virtualHost("b.test"), {}, { to });
    expect(Object.keys(files).sort()).toEqual(["count.conf", ...REPORTS]);
    expect(files["count.conf"]).toBe("2 hosts");
    expect(report.check.status).toBe("skipped");
  });
});

describe("reports", () => {
  test("the config's text stays text", async () => {
    const { files } = await migrateSites(
      virtualHost("a.test", 'Header set X-Note "<script>alert(1)</script> ```"'),
    );
    expect(files["report.html"]).toContain("&#60;script&#62;");
    expect(files["report.html"]).not.toContain("<script");
    expect(files["report.md"]).toContain("\n````text\n");
  });

  test.each([
    "SetEnv DB_PASSWORD zq7hush",
    'SetEnv API_TOKEN "one$two\\"zq7hush three"',
    "SetEnv DB_PASS \\\n  zq7hush",
    "Define X zq7hush\nSetEnv DB_PASS ${X}",
    "Define DB_SECRET zq7hush\nSetEnv PLAIN ${DB_SECRET}",
    "php_value mysqli.default_pw zq7hush",
    "Header always set X-Api-Key zq7hush",
    'RequestHeader set Authorization "Basic zq7hush"',
    "Redirect /a https://admin:zq7hush@example.org/",
    "Redirect /a https://example.org/?token=zq7hush",
    'DBDParams "host=db user=web zq7hush"',
    "AuthLDAPBindPassword zq7hush",
    "SessionCryptoPassphrase first zq7hush",
    "RewriteEngine on\nRewriteCond %{HTTP:X-Token} !^zq7hush$\nRewriteRule ^ - [F]",
    "<If \"%{HTTP:X-Token} != 'zq7hush'\">\nRequire all denied\n</If>",
    "# password: zq7hush\nRedirect /a /b",
  ])("the secret stays out of them: %s", async (body) => {
    const php = "<FilesMatch \\.php$>\nSetHandler proxy:unix:/run/fpm.sock|fcgi://localhost\n</FilesMatch>";
    const { files, diagnostics } = await migrateSites(virtualHost("a.test", `${body}\n${php}`));
    expect(files["report.md"]).toContain("[hidden]");
    expect([...REPORTS.map((name) => files[name]), JSON.stringify(diagnostics)].join()).not.toContain(
      "zq7hush",
    );
  });

  test("a file whose lines end in a bare CR keeps its secret too", async () => {
    const allows = "<Directory /var/www/a-test>\nAllowOverride All\n</Directory>";
    const { files } = await migrateSites(virtualHost("a.test", allows), {
      "var/www/a-test/.htaccess": "Redirect /a /b\rHeader set X-Api-Key zq7hush\r",
    });
    expect(files["report.md"]).toContain("X-Api-Key [hidden]");
    expect(REPORTS.map((name) => files[name]).join()).not.toContain("zq7hush");
  });

  test("the config keeps its secret, for its owner alone", async () => {
    const { files, out } = await migrateSites(
      virtualHost("a.test", "Header set X-Token zq7hush\nHeader set X-Key k9"),
    );
    expect(files["sites/a.test.conf"]).toContain("zq7hush");
    expect(statSync(join(out, "sites/a.test.conf")).mode & 0o077).toBe(0);
    expect(files["report.md"]).not.toMatch(/\bk9\b/);
  });
});

describe("the output folder", () => {
  const refusal = (code) => ({
    ok: false,
    report: undefined,
    diagnostics: [expect.objectContaining({ code })],
  });

  test.each(["site", "site/new", ".", "link/new"])("%s overlaps the input", async (out) => {
    const folder = makeFolder({ "site/.htaccess": REDIRECT });
    symlinkSync("site", join(folder, "link"));
    expect(await migrate(join(folder, "site"), { out: join(folder, out), force: true })).toEqual(
      refusal("output-overlaps-input"),
    );
    expect(readdirSync(join(folder, "site"))).toEqual([".htaccess"]);
  });

  test("it may not hold an included file", async () => {
    const result = await migrateSites(
      `Include /out/nginx.conf\n${virtualHost("a.test")}`,
      { "out/nginx.conf": REDIRECT },
      { force: true },
    );
    expect(result).toMatchObject({ ...refusal("output-overlaps-input"), files: { "nginx.conf": REDIRECT } });
  });

  test("it must be empty, and force replaces only what a2n writes", async () => {
    const mine = { "nginx.conf": "old", "sites/mine.conf": "mine" };
    const [site, out] = [makeFolder({ ".htaccess": REDIRECT }), makeFolder(mine)];
    expect(await migrate(site, { out })).toEqual(refusal("output-not-empty"));
    expect(contentsOf(out)).toEqual(mine);
    expect((await migrate(site, { out, force: true })).ok).toBe(true);
    expect(contentsOf(out)).toMatchObject({
      "nginx.conf": expect.stringContaining("include sites/default.conf;"),
      "sites/mine.conf": "mine",
    });
  });

  test("force does not write through a link", async () => {
    const [site, out, elsewhere] = [makeFolder({ ".htaccess": REDIRECT }), makeFolder(), makeFolder()];
    symlinkSync(elsewhere, join(out, "sites"));
    expect(await migrate(site, { out, force: true })).toEqual(refusal("output-unwritable"));
    expect([readdirSync(out), readdirSync(elsewhere)]).toEqual([["sites"], []]);
  });

  test("bad calls give errors", async () => {
    expect(await migrate("site", undefined)).toEqual(refusal("option-invalid"));
    expect(await migrate(join(makeFolder(), "missing"), { out: makeFolder() })).toEqual(
      refusal("input-unreadable"),
    );
  });
});
