import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { disk } from "../../../src/disk/disk.js";
import { FileSystemError } from "../../../src/apache/load/file-system.js";
import { load } from "../../../src/apache/load/load.js";
import { resolveOptions } from "../../../src/target/options.js";
import { useTemporaryFolders } from "./temporary-folder.js";
import { VOCABULARY } from "../../../src/apache/lower/directive-table.js";

const makeFolder = useTemporaryFolders();

function run(input, options = {}) {
  const diagnostics = [];
  const tree = load(
    input,
    resolveOptions(options).options,
    (diagnostic) => diagnostics.push(diagnostic),
    VOCABULARY,
  );
  const codes = diagnostics.map(({ code }) => code);
  const places = tree.accessFiles.map(({ urlPath, span }) => `${urlPath} ${span.file}`);
  return { tree, diagnostics, codes, places, directives: tree.accessFiles[0]?.directives };
}

const loadText = (text, options) => run({ kind: "text", text }, options);
const loadFolder = (folder, options, fileSystem = disk) =>
  run({ kind: "folder", folder, fileSystem }, options);
const loadFile = (folder, name) => run({ kind: "file", folder, name, fileSystem: disk });
const section = (tag) => `<${tag}>\nInside\n</${tag.split(" ")[0]}>\n`;

describe("conditional sections", () => {
  test.each([
    ["IfModule mod_rewrite.c", {}, true],
    ["ifmodule rewrite_module", {}, true],
    ['IfModule "mod_version.c"', {}, true],
    ["IfModule prefork.c", {}, true],
    ["IfModule !mod_rewrite.c", {}, false],
    ["IfModule rewrite", {}, false],
    ["IfModule mod_rewrite", {}, false],
    ["IfModule MOD_REWRITE.C", {}, false],
    ["IfModule mod_php.c", {}, true],
    ["IfModule !mod_php7.c", {}, true],
    ["IfModule php7_module", { modules: ["php7"] }, true],
    ["IfModule mod_php7.c", { modules: ["php7_module"] }, true],
    ["IfModule LiteSpeed", { modules: ["LiteSpeed"] }, true],
    ["IfModule mod_headers.c", { modules: ["!mod_headers"] }, false],
    ["IfDefine LIVE", {}, false],
    ["IfDefine constructor", {}, false],
    ["IfDefine LIVE", { defines: { LIVE: "" } }, true],
    ["IfDefine !LIVE", { defines: { LIVE: "" } }, false],
    ["IfVersion >= 2.4", {}, true],
    ["IfVersion > 2.4.9", {}, true],
    ["IfVersion < 2.4", {}, false],
    ["IfVersion !< 2.4", {}, true],
    ["IfVersion 2.4", {}, false],
    ["IfVersion == 2.4.72", {}, true],
    ["IfVersion != 2.4.72", {}, false],
    ["IfVersion ~ ^2\\.4", {}, true],
    ["IfVersion = /^2\\.2/", {}, false],
    ["IfDirective rewriterule", {}, true],
    ["IfDirective RewriteRule", { modules: ["!rewrite"] }, false],
    ["IfDirective Nonsense", {}, false],
    ["IfSection RequireAll", {}, true],
    ["IfSection Header", {}, false],
  ])("<%s> with %j is %s", (tag, options, holds) => {
    const { directives, codes } = loadText(section(tag), options);
    expect(directives.map(({ name }) => name)).toEqual(holds ? ["Inside"] : []);
    expect(codes).toEqual([]);
  });

  test.each(["IfModule", "IfDefine !", "IfVersion", "IfVersion => 2.4", "IfVersion > two", "IfVersion ~ ("])(
    "<%s> is an error",
    (tag) => expect(loadText(section(tag)).codes).toEqual(["condition-invalid"]),
  );

  test("a skipped section for a common module names the flag", () => {
    expect(loadText(section("IfModule mod_php7.c")).diagnostics).toMatchObject([
      { severity: "note", advice: expect.stringContaining("--module php7") },
    ]);
  });

  test("one left open is accepted only when its test holds", () => {
    expect(loadText("<IfModule mod_rewrite.c>\nA").codes).toEqual([]);
    expect(loadText("<IfModule mod_gzip.c>\nRequire all denied").codes).toEqual(["condition-unclosed"]);
  });

  test("they are decided inside other sections, and hand their comments to the first survivor", () => {
    const inner = `# Outer\n<IfModule mod_env.c>\n# Gone\n${section("IfDefine X")}# Own\nA\nB\n</IfModule>`;
    expect(loadText(`<Files a>\n${inner}\n</Files>`).directives[0].children).toMatchObject([
      { name: "A", comments: ["Outer", "Own"] },
      { name: "B", comments: [] },
    ]);
  });

  test("<IfFile> looks in the input for a path in the site, and warns", () => {
    const rules = section("IfFile /var/www/html/down") + section("IfFile /var/www/html/missing");
    const { directives, codes } = loadFolder(makeFolder({ ".htaccess": rules, down: "" }));
    expect(directives.map(({ span }) => span.line)).toEqual([2]);
    expect(codes).toEqual(["file-test-fixed", "file-test-fixed"]);
  });
});

describe("variables", () => {
  test("are filled in before the line is split", () => {
    const defines = { IPS: "10.0.0.1 10.0.0.2", WHOLE: "Options -Indexes", NONE: "", MONEY: "$&" };
    const { directives } = loadText('Require ip ${IPS} "${MONEY}"\n${WHOLE}\n${NONE}', { defines });
    expect(directives.map(({ name, args }) => [name, ...args.map(({ value }) => value)])).toEqual([
      ["Require", "ip", "10.0.0.1", "10.0.0.2", "$&"],
      ["Options", "-Indexes"],
    ]);
    expect(directives[0].rawArgs.value).toBe('ip 10.0.0.1 10.0.0.2 "$&"');
  });

  test("an unknown one stays and warns, but a map look-up is no variable", () => {
    const { directives, codes } = loadText("RewriteRule ^ ${HOME}/${map:$1}");
    expect(directives[0].rawArgs.value).toBe("^ ${HOME}/${map:$1}");
    expect(codes).toEqual(["define-missing"]);
  });
});

describe("input", () => {
  test("a folder's files come shallow first, then by name, under the base", () => {
    const folder = makeFolder({
      "b/.htaccess": "",
      "a/z/.htaccess": "",
      "a/.htaccess": "",
      "c/page.html": "",
    });
    const { places, codes } = loadFolder(folder, { base: "shop" });
    expect(places).toEqual(["/shop/a/ a/.htaccess", "/shop/b/ b/.htaccess", "/shop/a/z/ a/z/.htaccess"]);
    expect(codes).toEqual([]);
  });

  test("a folder without any warns", () => {
    expect(loadFolder(makeFolder()).codes).toEqual(["access-files-missing"]);
  });

  test("links are followed, and a loop warns only when it hides rules", () => {
    const folder = makeFolder({ ".htaccess": "", "plain/page.html": "" });
    symlinkSync(makeFolder({ ".htaccess": "" }), join(folder, "uploads"));
    symlinkSync(".", join(folder, "plain/self"));
    expect(loadFolder(folder)).toMatchObject({
      places: ["/ .htaccess", "/uploads/ uploads/.htaccess"],
      codes: [],
    });

    symlinkSync(".", join(folder, "again"));
    expect(loadFolder(folder).diagnostics).toMatchObject([{ code: "folder-loops", file: "again/" }]);
  });

  test("what cannot be read is reported", () => {
    const folder = makeFolder({ "locked/.htaccess": "" });
    symlinkSync("nowhere", join(folder, ".htaccess"));
    const list = (path) => {
      if (path.endsWith("locked/")) throw new FileSystemError("permission denied");
      return disk.list(path);
    };
    expect(loadFolder(folder, {}, { ...disk, list }).diagnostics).toMatchObject([
      { code: "folder-unreadable", file: "locked/" },
      { code: "input-unreadable", file: ".htaccess", message: expect.stringContaining("no such file") },
    ]);
  });

  test("a single .htaccess names those below it", () => {
    const below = Object.fromEntries([..."abcde"].map((name) => [`${name}/.htaccess`, ""]));
    const folder = makeFolder({ ".htaccess": "", "copy.txt": "", ...below });
    const { places, diagnostics } = loadFile(folder, ".htaccess");
    expect(places).toEqual(["/ .htaccess"]);
    expect(diagnostics).toMatchObject([
      {
        severity: "warning",
        message: expect.stringContaining("a/.htaccess, b/.htaccess, c/.htaccess and more"),
      },
    ]);
    expect(loadFile(folder, "copy.txt").codes).toEqual([]);
    expect(loadFile(join(folder, "a"), ".htaccess").codes).toEqual([]);
  });

  test("bytes that are not UTF-8 warn in a directive, but not in a comment", () => {
    const folder = makeFolder({ ".htaccess": Buffer.from("# café\nRedirect /café /\n", "latin1") });
    expect(loadFolder(folder).diagnostics).toMatchObject([{ code: "encoding-assumed", line: 2 }]);
  });

  test("files that directives name are read from the input, and never for text", () => {
    const folder = makeFolder({ ".htaccess": "", groups: "staff: alice" });
    const { tree } = loadFolder(folder, { root: "/srv/site" });
    expect(tree.readFile("/srv/site/groups")).toBe("staff: alice");
    expect(tree.readFile("/srv/site/missing")).toBeUndefined();
    expect(loadText("").tree.readFile(join(folder, "groups"))).toBeUndefined();
  });
});
