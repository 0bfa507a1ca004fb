import { spawnSync } from "node:child_process";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";
import { useBuiltCommand } from "./built-command.js";

const command = useBuiltCommand();
const makeFolder = useTemporaryFolders();

const doubling = (write) => Array.from({ length: 40 }, (_, n) => write(n));
const macros = doubling((n) => `<Macro M${n}>\nUse M${n + 1}\nUse M${n + 1}\n</Macro>\n`).join("");
const defines = doubling((n) => `Define A${n + 1} \${A${n}}\${A${n}}\n`).join("");
const includes = doubling((n) => [`${n}.conf`, `Header set A b\nInclude ${n + 1}.conf\n`.repeat(2)]);

test.each([
  ["a huge file", () => ({ "apache2.conf": "#".repeat(40e6) }), /limit of 32 MB/],
  ["too many lines", () => ({ "apache2.conf": "a\n".repeat(1_100_000) }), /1,000,000 lines/],
  ["too many words", () => ({ "apache2.conf": "a b c\n".repeat(400_000) }), /1,000,000 words/],
  ["deep sections", () => ({ "apache2.conf": "<IfModule mod_alias.c>\n".repeat(100_000) }), /100 deep/],
  ["a huge pattern", () => ({ "apache2.conf": `RewriteRule ${"a".repeat(900_000)} -` }), /65,535 char/],
  ["variables that double", () => ({ "apache2.conf": `Define A0 x\n${defines}` }), /65,535 char/],
  [
    "macros that double",
    () => ({ "apache2.conf": `${macros}<Macro M40>\nHeader set A b\n</Macro>\nUse M0` }),
    /expansion-runaway/,
  ],
  [
    "includes that double",
    () => ({ "apache2.conf": "Include 0.conf", ...Object.fromEntries(includes), "40.conf": "" }),
    /expansion-runaway/,
  ],
])("with 128 MB of heap, the command refuses %s and names the cause", (_name, files, cause) => {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--max-old-space-size=128", command, "convert", "apache2.conf"],
    { cwd: makeFolder(files()), encoding: "utf8" },
  );
  expect(stderr).toMatch(cause);
  expect(stdout).toBe("");
  expect([1, 2]).toContain(status);
});
