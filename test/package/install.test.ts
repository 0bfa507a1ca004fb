import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";

const project = fileURLToPath(new URL("../..", import.meta.url));
const makeFolder = useTemporaryFolders();
const INSTALL_TIMEOUT = 600_000;

const CONSUMER = `
import { convert, convertPath, defineTarget, parse, type ConvertOptions, type Diagnostic } from "a2n";
import type { Flow } from "a2n/plugin";
import "a2n/plugin";

const options: ConvertOptions = { to: defineTarget({ name: "mine", emit: (_flow: Flow) => "from my target" }) };
// @ts-expect-error The types are real: they refuse a layout that does not exist.
const wrong: ConvertOptions = { layout: "tiny" };
const errors: readonly Diagnostic[] = convert("", wrong).diagnostics;

console.log(JSON.stringify({
  output: (await convertPath(".htaccess")).output,
  own: convert("", options).output,
  name: parse("Options None").directives[0]?.name,
  code: errors[0]?.code,
}));
`;

/** The first block of code in this language on a page of the manual. */
const blockOf = (page, language) =>
  new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "ms").exec(readFileSync(join(project, page), "utf8"))[1];

function expectManualToHold(folder) {
  const a2n = (...args) =>
    spawnSync(join(folder, "node_modules/.bin/a2n"), args, { cwd: folder, encoding: "utf8" });
  const linesOf = (text) => text.trim().split(/\s*\n\s*/);
  writeFileSync(join(folder, ".htaccess"), blockOf("README.md", "apache"));
  expect(linesOf(a2n("convert", ".htaccess").stdout)).toEqual(
    expect.arrayContaining(linesOf(blockOf("README.md", "nginx"))),
  );

  const guide = "docs/writing-a-target.md";
  writeFileSync(join(folder, "redirect-list.mjs"), blockOf(guide, "js"));
  writeFileSync(join(folder, ".htaccess"), blockOf(guide, "apache"));
  const { stdout, stderr } = a2n("convert", ".htaccess", "--to", "./redirect-list.mjs");
  expect(stdout).toBe(blockOf(guide, "csv"));
  expect(stderr).toMatch(/^\.htaccess:3:1: warning\[list-left-out\].*\n$/);
}

function run(cwd, command, ...args) {
  // npm tells its scripts which project they belong to, and an npm started here would believe it.
  const isProjectSetting = (name) =>
    /^(npm_(package|lifecycle)_|npm_config_local_prefix|GIT_(DIR|INDEX|WORK))/.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isProjectSetting(name)));
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env,
    encoding: "utf8",
    timeout: INSTALL_TIMEOUT,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? stdout + stderr}`);
  return stdout;
}

/** Packing rebuilds dist/, which other tests are running, so it happens in a copy. */
function copyProject() {
  const copy = makeFolder();
  const names = run(project, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split(
    "\0",
  );
  for (const name of names) {
    if (name && existsSync(join(project, name))) cpSync(join(project, name), join(copy, name));
  }
  return copy;
}

function packTarball() {
  const copy = copyProject();
  const destination = makeFolder();
  symlinkSync(join(project, "node_modules"), join(copy, "node_modules"));
  run(copy, "npm", "pack", "--pack-destination", destination);
  return join(destination, readdirSync(destination)[0]);
}

function commitRepository() {
  const copy = copyProject();
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"].flatMap(
    (one) => ["-c", one],
  );
  run(copy, "git", "init", "--quiet");
  run(copy, "git", "add", ".");
  run(copy, "git", ...settings, "commit", "--quiet", "--message", "Copy");
  return `git+${pathToFileURL(copy)}`;
}

test.each([
  ["npm pack's tarball", packTarball],
  ["a git URL", commitRepository],
])(
  "installed from %s, the command, the import, its types and the manual's examples work",
  (_name, prepare) => {
    const folder = makeFolder({
      "package.json": JSON.stringify({ private: true, type: "module" }),
      ".htaccess": "Redirect 301 /old https://example.org/new\n",
      "consumer.ts": CONSUMER,
    });
    run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", prepare());

    const output = run(folder, join(folder, "node_modules/.bin/a2n"), "convert", ".htaccess");
    expect(output).toContain("example.org/new");

    run(folder, join(project, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "consumer.ts");
    expect(JSON.parse(run(folder, process.execPath, "consumer.js"))).toEqual({
      output,
      own: "from my target",
      name: "Options",
      code: "option-invalid",
    });

    expect(existsSync(join(folder, "node_modules/a2n/dist/playground/index.html"))).toBe(true);
    expect(existsSync(join(folder, "node_modules/@codemirror"))).toBe(false);
    expectManualToHold(folder);
  },
  INSTALL_TIMEOUT,
);
