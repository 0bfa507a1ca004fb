import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { check } from "prettier";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";

const project = fileURLToPath(new URL("../../..", import.meta.url));
const makeFolder = useTemporaryFolders();
const SITE = {
  "site/.htaccess": `Redirect 301 /old https://example.org/${"long/".repeat(12)}\nRewriteEngine On\nRewriteRule ^p/(\\d+)$ index.php?p=$1 [L]\n`,
};

const built = makeFolder({ "package.json": '{ "type": "module" }' });
beforeAll(() => {
  execFileSync(process.execPath, [join(project, "scripts/build.js"), built]);
  symlinkSync(join(project, "node_modules"), join(built, "node_modules"));
});

const a2n = (cwd, line) =>
  spawnSync(process.execPath, [join(built, "cli.js"), ...line.split(" ")], { cwd, encoding: "utf8" });

test("a Worker is formatted, and a rewrite to a script is explained", async () => {
  const { status, stdout, stderr } = a2n(makeFolder(SITE), "convert site --to cloudflare --format worker");
  expect(status).toBe(0);
  expect(await check(stdout, { parser: "babel" })).toBe(true);
  expect(stderr).toMatch(/:3:1: warning\[cloudflare-rewrite-stays\].*REQUEST_URI/);
});

test.each([
  "--to cloudflare --format pages",
  "--to cloudflare --out x",
  "--plan pro",
  "--to cloudflare --plan gold",
])("%s is wrong usage", (flags) => {
  expect(a2n(makeFolder(SITE), `convert site ${flags}`)).toMatchObject({ status: 2, stdout: "" });
});

test("pages adds its files to a folder, but writes over none", () => {
  const folder = makeFolder({ ...SITE, "free/index.html": "", "taken/_headers": "mine" });
  expect(a2n(folder, "convert site --to cloudflare --format pages --out free").status).toBe(0);
  expect(readdirSync(join(folder, "free")).sort()).toEqual(["_headers", "_redirects", "index.html"]);
  expect(a2n(folder, "convert site --to cloudflare --format pages --out taken").status).toBe(2);
  expect(readdirSync(join(folder, "taken"))).toEqual(["_headers"]);
  expect(readFileSync(join(folder, "taken/_headers"), "utf8")).toBe("mine");
});

test("migrate says what moved and what stays", () => {
  const folder = makeFolder(SITE);
  expect(a2n(folder, "migrate site --to cloudflare --format worker --out new").status).toBe(0);
  expect(JSON.parse(readFileSync(join(folder, "new/report.json"), "utf8")).lines).toMatchObject([
    { line: 1, outcome: expect.stringMatching(/moved|partly/) },
    { line: 3, outcome: "stays", reason: expect.stringContaining("REQUEST_URI") },
  ]);
});
