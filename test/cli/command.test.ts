import { spawnSync } from "node:child_process";
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";
import { useBuiltCommand } from "./built-command.js";

const project = fileURLToPath(new URL("../..", import.meta.url));
const makeFolder = useTemporaryFolders();

const REDIRECT = "Redirect 301 /old https://example.org/new\n";
const WARNS = `${REDIRECT}  NoSuchDirective on\n`;
const PLUGIN = "export default { name: 'echo', emit: (flow, { options }) => JSON.stringify(options) };";

const command = useBuiltCommand();

function a2n(cwd, args, input = "") {
  return spawnSync(process.execPath, [command, ...args], {
    cwd,
    input,
    encoding: "utf8",
  });
}

const convertText = (text, ...args) => a2n(makeFolder(), ["convert", ...args], text);

describe("input", () => {
  test("a file, its folder and standard input give the same output", () => {
    const folder = makeFolder({ "site/.htaccess": REDIRECT });
    const fromFile = a2n(folder, ["convert", "site/.htaccess"]);
    expect(fromFile).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("example.org/new"),
    });
    expect(a2n(folder, ["convert", join(folder, "site")]).stdout).toBe(fromFile.stdout);
    expect(a2n(folder, ["convert", "--", "site"]).stdout).toBe(fromFile.stdout);
    expect(convertText(REDIRECT).stdout).toBe(fromFile.stdout);
    expect(convertText(REDIRECT, "-").stdout).toBe(fromFile.stdout);
  });

  test("a missing file gives status 2", () => {
    expect(convertText("", "no/such.conf")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^no\/such\.conf:1:1: error\[input-unreadable\]: .*no such file/),
    });
  });
});

describe("diagnostics", () => {
  test("a warning names a path that works from here, and fails only under --strict", () => {
    const folder = makeFolder({ "site/blog/.htaccess": WARNS });
    const lenient = a2n(folder, ["convert", "site"]);
    expect(lenient.stderr).toMatch(/^site\/blog\/\.htaccess:2:3: warning\[[a-z-]+\]: .+\n$/);
    expect(lenient.status).toBe(0);
    expect(a2n(folder, ["convert", "site", "--strict"])).toMatchObject({ status: 1, stdout: "" });
  });

  test("errors all come in one run, with no output", () => {
    const { status, stdout, stderr } = convertText("</Files>\n<Files a>\n", "--diagnostics", "json");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(JSON.parse(stderr)).toMatchObject([
      { file: "<stdin>", line: 1, code: "section-unopened" },
      { file: "<stdin>", line: 2, code: "section-unclosed" },
    ]);
  });

  test("notes are folded unless --verbose, and pass --strict", () => {
    const source = "<IfModule mod_php7.c>\nphp_flag engine off\n</IfModule>\n";
    expect(convertText(source, "--strict")).toMatchObject({
      status: 0,
      stderr: "a2n: 1 note; --verbose shows it.\n",
    });
    expect(convertText(source, "--verbose").stderr).toMatch(/^<stdin>:1:1: note\[.*--module php7/);
  });

  test("pretty shows the source line, without its control characters", () => {
    const { stderr } = convertText("\n\t</A\x1b>\n", "--diagnostics", "pretty");
    expect(stderr).toContain("  2 |  </A\uFFFD>\n    |  ^^^^^\n");
    expect(stderr).not.toContain("\x1b");
  });
});

describe("--output", () => {
  test("replaces a file through its link, keeping its mode", () => {
    const folder = makeFolder({ "available.conf": "old" });
    chmodSync(join(folder, "available.conf"), 0o640);
    symlinkSync("available.conf", join(folder, "enabled.conf"));
    expect(a2n(folder, ["convert", "-o", "enabled.conf"], REDIRECT)).toMatchObject({ status: 0, stdout: "" });
    expect(readFileSync(join(folder, "available.conf"), "utf8")).toBe(convertText(REDIRECT).stdout);
    expect(statSync(join(folder, "available.conf")).mode & 0o777).toBe(0o640);
    expect(lstatSync(join(folder, "enabled.conf")).isSymbolicLink()).toBe(true);
    expect(readdirSync(folder)).toEqual(["available.conf", "enabled.conf"]);
  });

  test("leaves the old file after an error", () => {
    const folder = makeFolder({ "site.conf": "old" });
    expect(a2n(folder, ["convert", "-o", "site.conf"], "</A>").status).toBe(1);
    expect(readFileSync(join(folder, "site.conf"), "utf8")).toBe("old");
  });

  test.each(["rules.txt", "soft", "hard", "other/.htaccess"])(
    "never writes over the input as %s",
    (output) => {
      const folder = makeFolder({ "rules.txt": REDIRECT, "other/.htaccess": REDIRECT });
      symlinkSync("rules.txt", join(folder, "soft"));
      linkSync(join(folder, "rules.txt"), join(folder, "hard"));
      expect(a2n(folder, ["convert", "rules.txt", "-o", output]).status).toBe(2);
      expect(readFileSync(join(folder, output), "utf8")).toBe(REDIRECT);
    },
  );
});

describe("--to", () => {
  test("takes a plug-in's path, which is given every option", () => {
    const flags =
      "--to ./echo.mjs --layout site --layout full --root /srv/a/ --base blog --server-name a.example " +
      "--server-name b.example --listen 8080 --php php:9000 --tls-cert /c --tls-key /k --module !headers " +
      "--define A --define B=c=d --kind htaccess --sysroot . -";
    const { stdout } = a2n(makeFolder({ "echo.mjs": PLUGIN }), ["convert", ...flags.split(" ")]);
    expect(JSON.parse(stdout)).toEqual({
      to: { name: "echo" },
      layout: "full",
      cgi: "unix:/run/fcgiwrap.socket",
      root: "/srv/a",
      base: "/blog/",
      serverNames: ["a.example", "b.example"],
      listen: ["8080"],
      php: "php:9000",
      tlsCert: "/c",
      tlsKey: "/k",
      modules: ["!headers"],
      defines: { A: "", B: "c=d" },
      kind: "htaccess",
      sysroot: ".",
      fileName: ".htaccess",
      format: "rules",
      plan: "free",
    });
  });

  test("takes a package that is installed in the current folder", () => {
    const folder = makeFolder({
      "node_modules/a2n-echo/package.json": JSON.stringify({ exports: { import: "./main.mjs" } }),
      "node_modules/a2n-echo/main.mjs": PLUGIN,
    });
    expect(JSON.parse(a2n(folder, ["convert", "--to", "a2n-echo"]).stdout).to).toEqual({ name: "echo" });
  });

  test.each([
    ["export default 1", 2, "is not a plug-in"],
    ["not javascript", 2, "Cannot load the plug-in"],
    ["export default { name: 'x', emit() { throw new Error('oops') } }", 1, "oops"],
  ])("explains the broken plug-in %j", (code, status, message) => {
    const result = a2n(makeFolder({ "broken.mjs": code }), ["convert", "--to", "broken.mjs"]);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
  });
});

describe("usage", () => {
  test.each([
    ["", "Name a command"],
    ["convrt", "convert"],
    ["convert a b", "Unknown argument: b"],
    ["convert --rot /a", "Unknown argument: rot"],
    ["convert --root", "root"],
    ["convert --layout tiny", "snippet"],
    ["convert --listen 99999", "--listen must be a port"],
    ["convert --server-name a;b", "--server-name must be"],
    ["convert --tls-cert /c", "--tls-key must be given"],
    ["convert --to iis", "--to must be nginx"],
    ["convert -o no/such/folder.conf", "Cannot write"],
  ])("a2n %s gives status 2", (line, message) => {
    const result = a2n(makeFolder(), line.split(" ").filter(Boolean));
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("--help has examples, and --version the package's version", () => {
    expect(convertText("", "--help")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/--tls-key[^]*Examples:/),
    });
    const { version } = JSON.parse(readFileSync(join(project, "package.json"), "utf8"));
    expect(a2n(makeFolder(), ["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
  });
});
