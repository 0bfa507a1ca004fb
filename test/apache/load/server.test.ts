import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../../src/commands/convert/convert.js";
import { inputAt } from "../../../src/commands/convert/convert-path.js";
import { disk } from "../../../src/disk/disk.js";
import { readEnvvars } from "../../../src/apache/load/server/envvars.js";
import { load } from "../../../src/apache/load/load.js";
import { resolveOptions } from "../../../src/target/options.js";
import { useTemporaryFolders } from "./temporary-folder.js";
import { VOCABULARY } from "../../../src/apache/lower/directive-table.js";

const makeFolder = useTemporaryFolders();

const linesOf = (directives = []) =>
  directives.flatMap(({ name, rawArgs, children }) => [
    `${name} ${rawArgs.value}`.trim(),
    ...linesOf(children),
  ]);

function run(input, options = {}) {
  const diagnostics = [];
  const tree = load(
    input,
    resolveOptions(options).options,
    (diagnostic) => diagnostics.push(diagnostic),
    VOCABULARY,
  );
  const { server } = tree;
  return {
    tree,
    server,
    lines: linesOf(server?.directives),
    files: server?.directives.map(({ span }) => span.file),
    said: () => diagnostics.map(({ file, line, code }) => `${file}:${line} ${code}`),
  };
}

const loadPath = (path, options) => run(inputAt(path, disk), options);
const loadText = (text, options) => run({ kind: "text", text }, { kind: "server", ...options });
const site = (name, body = "") => `<VirtualHost *:80>\nServerName ${name}\n${body}\n</VirtualHost>\n`;

describe("telling a server from .htaccess files", () => {
  test.each([
    [{ "a.txt": site("a") }, "a.txt", {}, "part"],
    [{ "a.txt": site("a") }, "a.txt", { kind: "htaccess" }, "htaccess"],
    [{ "a.txt": "# Listen 80\nRewriteEngine On" }, "a.txt", {}, "htaccess"],
    [{ "a.txt": "RewriteEngine On" }, "a.txt", { kind: "server" }, "part"],
    [{ ".htaccess": site("a") }, ".htaccess", {}, "htaccess"],
    [{ ".htaccess": "", "sample.conf": site("a") }, "", {}, "htaccess"],
    [{ "php-fpm.conf": "listen=9000" }, "", {}, "htaccess"],
    [{ "a.conf": site("a") }, "", {}, "part"],
    [{ "a.conf": "LoadModule wsgi_module x.so" }, "a.conf", {}, "part"],
    [{ "a.conf": "LoadModule authz_core_module x.so" }, "a.conf", {}, "whole"],
    [{ "apache2.conf": "" }, "", {}, "whole"],
    [{ "conf/httpd.conf": "" }, "", {}, "whole"],
  ])("%j at %j with %j is %s", (files, path, options, expected) => {
    const { server } = loadPath(join(makeFolder(files), path), options);
    expect(server ? (server.isWhole ? "whole" : "part") : "htaccess").toBe(expected);
  });
});

describe("includes", () => {
  test("globs skip hidden files, folders do not, and both go in byte order", () => {
    const folder = makeFolder({
      "apache2.conf": "Include g/*.conf\nInclude /etc/apache2/d\nIncludeOptional g/[!aB].c?nf",
      ...Object.fromEntries(
        ["g/a.conf", "g/B.conf", "g/.c.conf", "g/a.bak", "d/z", "d/.y", "d/s/x"].map((name) => [name, "X"]),
      ),
    });
    const { files, said, tree } = loadPath(folder);
    expect(files).toEqual(["g/B.conf", "g/a.conf", "d/.y", "d/s/x", "d/z"]);
    expect(said()).toEqual([]);
    expect(tree.sourceOf("d/z")).toBe("X");
  });

  test.each([
    ["Include ports.conf", "apache2.conf:1 include-unreadable"],
    ["Include *.none", "apache2.conf:1 include-unreadable"],
    ["IncludeOptional none/*.conf", "apache2.conf:1 include-skipped"],
    ["Include", "apache2.conf:1 load-directive-invalid"],
    ["Include back", "back:1 include-loops"],
  ])("%s gives %s", (line, expected) => {
    const folder = makeFolder({ "apache2.conf": line, back: "Include apache2.conf" });
    expect(loadPath(folder).said()).toEqual([expected]);
  });

  test("a file may include itself behind a guard", () => {
    const text = "<IfDefine !ONCE>\nDefine ONCE\nInclude apache2.conf\n</IfDefine>\nX";
    const { lines, said } = loadPath(makeFolder({ "apache2.conf": text }));
    expect([lines, said()]).toEqual([["X", "X"], []]);
  });

  test.each(["", "conf/httpd.conf"])(
    "a copy of a Red Hat tree, given as %j, keeps the server's paths",
    (path) => {
      const folder = makeFolder({
        "conf/httpd.conf": 'ServerRoot "/opt/httpd"\nIncludeOptional conf.d/*.conf',
        "conf.d/a.conf": "X",
        "conf/groups": "staff: ann",
      });
      const { server, files, tree } = loadPath(join(folder, path));
      expect(server.serverRoot).toBe("/opt/httpd");
      expect(files).toEqual([path ? "/opt/httpd/conf.d/a.conf" : "conf.d/a.conf"]);
      expect(tree.readFile("conf/groups")).toBe("staff: ann");
    },
  );

  test("links are followed inside the sysroot, and never out of it", () => {
    const outside = join(makeFolder({ x: "Outside" }), "x");
    const sysroot = makeFolder({ "etc/apache2/apache2.conf": "IncludeOptional *.load", "opt/a": "Inside" });
    const folder = join(sysroot, "etc/apache2");
    symlinkSync("/opt/a", join(folder, "a.load"));
    symlinkSync(outside, join(folder, "b.load"));
    symlinkSync("../".repeat(20) + outside, join(folder, "c.load"));
    symlinkSync("d.load", join(folder, "d.load"));
    const { lines, said } = loadPath(folder, { sysroot });
    expect(lines).toEqual(["Inside"]);
    expect(said()).toEqual(Array(3).fill("apache2.conf:1 include-link-broken"));
  });

  test("absolute links in a copy of sites-enabled lead into the copy", () => {
    const folder = makeFolder({ "sites-available/a.conf": site("a"), "sites-enabled/README": "" });
    symlinkSync("/etc/apache2/sites-available/a.conf", join(folder, "sites-enabled/a.conf"));
    expect(loadPath(join(folder, "sites-enabled")).lines).toEqual(["VirtualHost *:80", "ServerName a"]);
  });
});

describe("variables, modules and macros", () => {
  const section = (tag) => `<${tag}>\nYes\n</${tag.split(" ")[0]}>\n`;

  test.each([
    ["Define A 1\nX ${A}\nDefine A 2\nX ${A}", ["X 1", "X 2"]],
    [`Define A\n${section("IfDefine A")}UnDefine A\n${section("IfDefine A")}`, ["Yes"]],
    [`X \${APACHE_LOG_DIR}\n${section("IfDefine APACHE_LOG_DIR")}`, ["X /var/log/apache2"]],
    [
      `LoadModule dir_module x\n${section("IfModule mod_ssl.c")}LoadModule ssl_module x\n${section("IfModule mod_ssl.c")}`,
      ["Yes"],
    ],
    [
      `LoadModule wsgi_module x\n${section("IfModule mod_wsgi.c")}${section("IfModule mod_ssl.c")}`,
      ["Yes", "Yes"],
    ],
    [section("IfDirective Listen") + section("IfDirective KeepAlive"), ["Yes", "Yes"]],
    ['<Macro M $a $ab @q>\nX $ab $a @q\n</Macro>\nUse m $ab 2 "3 4"', ['X 2 $ab "3 4"']],
    ["<Macro M ${a}>\n<IfDefine ${a}>\nX ${V}\n</IfDefine>\n</Macro>\nDefine V 1\nUse M V\nUse M W", ["X 1"]],
  ])("%j leaves %j", (text, expected) => {
    const { lines, said } = loadText(text);
    expect([lines, said()]).toEqual([expected, []]);
  });

  test.each([
    ["<Macro M>\n</Macro>\nUndefMacro M\nUse M", "4 macro-undefined"],
    ["<Macro M>\nUse M\n</Macro>\nUse M", "2 macro-recursive"],
    ["<Macro M $a>\n</Macro>\nUse M", "3 load-directive-invalid"],
    ['Error "no"', "1 config-error"],
  ])("%j gives %s", (text, expected) => {
    expect(loadText(text).said()).toEqual([`apache.conf:${expected}`]);
  });

  test("macros that multiply are stopped", () => {
    const levels = Array.from(
      { length: 40 },
      (_, at) => `<Macro M${at + 1}>\nUse M${at}\nUse M${at}\n</Macro>\n`,
    );
    expect(loadText(`<Macro M0>\n</Macro>\n${levels.join("")}Use M40`).said()).toEqual([
      expect.stringContaining("expansion-runaway"),
    ]);
  });

  test("envvars gives what can be known without running it", () => {
    const script = `export A=/a$NONE # note\nB="$A b"'$A'\nC=$(id)\nD=$C/d\nE=\${NONE:-e}\nif x; then\n F=1\nfi\nG=1\nunset G\n#H=1`;
    expect(Object.fromEntries(readEnvvars(script))).toEqual({ A: "/a", B: "/a b$A", E: "e" });
    const folder = makeFolder({ envvars: script, "apache2.conf": "X ${E}" });
    expect(loadPath(folder).lines).toEqual(["X e"]);
  });
});

describe("a server's .htaccess files", () => {
  const open = () => {
    const sysroot = makeFolder({
      "etc/a.conf": "\nDocumentRoot /gone",
      "srv/.htaccess": "Above",
      "srv/www/.htaccess": "<Broken",
      "srv/www/a/.acl": "First",
      "srv/www/a/.htaccess": "Second",
    });
    return loadPath(join(sysroot, "etc/a.conf"), { sysroot });
  };

  test("are found above and below, where allowed, and parsed once", () => {
    const { server, said } = open();
    const find = () =>
      server.findAccessFiles("/srv/www", [".acl", ".htaccess"], (folder) => folder !== "/srv/www/");
    expect(find().map(({ folder, span, directives }) => [folder, span.file, ...linesOf(directives)])).toEqual(
      [
        ["/srv/", "/srv/.htaccess", "Above"],
        ["/srv/www/a/", "/srv/www/a/.acl", "First"],
      ],
    );
    expect(find()[0].directives).toBe(find()[0].directives);
    expect(said()).toEqual([]);
  });

  test.each([
    [true, ["a.conf:2 site-folder-missing"]],
    [false, []],
  ])("in a missing folder, when allowed is %s, give %j", (isAllowed, expected) => {
    const { server, said } = open();
    server.findAccessFiles("/gone", [".htaccess"], () => isAllowed);
    expect(said()).toEqual(expected);
  });
});

describe("skipping broken hosts", () => {
  const macro = `<Macro Site $name $status>\n${site("$name", "Redirect $status /a /b")}</Macro>\n`;

  function compiled(text, skipBroken = true) {
    const sysroot = makeFolder({ "etc/a.conf": text, "etc/bad": "Redirect", "srv/.htaccess": "Redirect" });
    const { flow, broken } = compile(
      inputAt(join(sysroot, "etc/a.conf"), disk),
      resolveOptions({ sysroot }),
      { skipBroken },
    );
    return {
      kept: flow?.hosts.flatMap(({ server }) => server.names),
      broken: broken.flatMap(({ names }) => names),
    };
  }

  test.each([
    site("bad", "Redirect"),
    site("bad", "Include /etc/bad"),
    site("bad", "Include /etc/none"),
    site("bad", "</Directory>\nRequire all granted"),
    site("bad", "DocumentRoot /srv\n<Directory /srv>\nAllowOverride All\n</Directory>"),
    `${macro}Use Site bad "1 2 3"\n`,
  ])("%j costs only itself", (text) => {
    expect(compiled(text + site("good"))).toEqual({ kept: ["good"], broken: ["bad"] });
    expect(compiled(text + site("good"), false).kept).toBeUndefined();
  });

  test("a macro's other uses are kept", () => {
    expect(compiled(`${macro}Use Site good 301\nUse Site bad "1 2 3"`)).toEqual({
      kept: ["good"],
      broken: ["bad"],
    });
  });

  test("an error in the main server leaves nothing, even if a host shares the line", () => {
    expect(
      compiled(`Include /etc/bad\n${site("bad", "Include /etc/bad")}${site("good")}`).kept,
    ).toBeUndefined();
  });
});
