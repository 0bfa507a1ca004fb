import { symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { convert, convertPath, explain } from "../../../src/index.js";
import { useTemporaryFolders } from "./temporary-folder.js";

const makeFolder = useTemporaryFolders();

const chainOfMacros = Array.from({ length: 200 }, (_, n) => `<Macro M${n}>\nUse M${n + 1}\n</Macro>\n`);

test.each([
  ["a long file", "#".repeat(33 * 1024 * 1024), "limit-exceeded"],
  ["many lines", "\n".repeat(1_000_001), "limit-exceeded"],
  ["many words", "a b c\n".repeat(700_000), "limit-exceeded"],
  ["a long pattern", `RewriteRule ${"a|".repeat(40_000)} -`, "limit-exceeded"],
  ["nested groups", `RewriteRule ${"(".repeat(9000)}a${")".repeat(9000)} -`, "limit-exceeded"],
  ["nested look-ups", `RewriteRule a ${"${a:".repeat(9000)}`, "limit-exceeded"],
  ["nested negations", `<If "${"! ".repeat(9000)}true">\n</If>`, "limit-exceeded"],
  ["nested sections", "<IfModule mod_alias.c>\n".repeat(9000), "section-too-deep"],
  ["nested macros", `${chainOfMacros.join("")}Use M0`, "expansion-runaway"],
])("%s is refused", (_name, source, code) => {
  const { output, diagnostics } = convert(source);
  expect(output).toBe("");
  expect(diagnostics.map((diagnostic) => diagnostic.code)).toContain(code);
});

test("a file on disk is not read past the limit", async () => {
  const path = join(makeFolder({ big: "" }), "big");
  truncateSync(path, 2 ** 32);
  expect((await convertPath(path)).diagnostics).toMatchObject([
    { code: "input-unreadable", message: expect.stringContaining("32 MB") },
  ]);
});

test("an unreadable .htaccess closes its folder, whatever those above and below grant", async () => {
  const folder = makeFolder({
    ".htaccess": "Satisfy any\n<Files a.txt>\nRequire all granted\n</Files>\n",
    "a.txt": "",
    "private/a.txt": "",
    "private/open/a.txt": "",
    "private/open/.htaccess": '<If "true">\nRequire all granted\n</If>\n',
  });
  // Permissions would not stop root.
  symlinkSync(".htaccess", join(folder, "private/.htaccess"));
  expect((await convertPath(folder)).diagnostics).toContainEqual(
    expect.objectContaining({
      code: "access-file-unreadable",
      severity: "warning",
      file: "private/.htaccess",
    }),
  );
  const statusOf = async (path) => (await explain(folder, `http://example.org${path}`)).explanation.status;
  expect(await Promise.all(["/a.txt", "/private/a.txt", "/private/open/a.txt"].map(statusOf))).toEqual([
    200, 403, 403,
  ]);
});
