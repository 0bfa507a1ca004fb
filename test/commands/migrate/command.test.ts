import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { useTemporaryFolders } from "../../apache/load/temporary-folder.js";
import { virtualHost } from "./servers.js";

const makeFolder = useTemporaryFolders();
const built = makeFolder({ "package.json": '{ "type": "module" }' });
beforeAll(() =>
  execFileSync(process.execPath, [
    fileURLToPath(new URL("../../../scripts/build.js", import.meta.url)),
    built,
  ]),
);

const a2n = (cwd, ...args) =>
  spawnSync(
    process.execPath,
    [join(built, "cli.js"), "migrate", "sites.conf", "--sysroot", ".", "--out", "new", ...args],
    { cwd, encoding: "utf8" },
  );

test("it sums up, and a second run needs --force", () => {
  const folder = makeFolder({ "sites.conf": virtualHost("a.test", "NoSuchDirective on") });
  expect(a2n(folder)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^1 site: 0 ready, 1 to review\.[^]*new\/report\.html/),
    stderr: expect.stringMatching(/^sites\.conf:4:1: warning/),
  });
  expect(a2n(folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect(a2n(folder, "--force").status).toBe(0);
  expect(a2n(folder, "--force", "--strict").status).toBe(1);
  expect(readdirSync(folder)).toEqual(["new", "sites.conf"]);
});

test("a broken site makes the status 1", () => {
  const folder = makeFolder({
    "sites.conf": virtualHost("a.test") + virtualHost("b.test", "RewriteEngine on\nRewriteRule ( /x"),
    "var/www/a-test/index.html": "",
  });
  expect(a2n(folder, "--sysroot", folder)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("1 ready, 1 not converted"),
  });
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s leaves nothing behind", (signal, status) => {
  // The check interrupts the a2n that started it, at a time when the temporary folder has files.
  const script = `process.kill(process.ppid, "${signal}"); setInterval(() => {}, 1000);`;
  const tree = {
    files: [{ path: "a", content: "a" }],
    check: { command: [process.execPath, "-e", script] },
    switchOver: [],
    rollBack: [],
  };
  const folder = makeFolder({
    "sites.conf": virtualHost("a.test"),
    "slow.mjs": `export default { name: "slow", emit: () => "", emitTree: () => (${JSON.stringify(tree)}) };`,
  });
  expect(a2n(folder, "--to", "./slow.mjs").status).toBe(status);
  expect(readdirSync(folder)).toEqual(["sites.conf", "slow.mjs"]);
});
