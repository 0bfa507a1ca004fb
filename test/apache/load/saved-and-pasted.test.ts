import { join } from "node:path";
import { convert, convertPath } from "../../../src/index.js";
import { useTemporaryFolders } from "./temporary-folder.js";

const makeFolder = useTemporaryFolders();

const CLEAN = `# Moves
<IfModule mod_rewrite.c>
  RewriteEngine On
  RewriteRule ^old$ /new?a=1&b=2 [NC,R=301,L]
</IfModule>
<Files "secret.txt">
  Require all denied
</Files>
`;

const codesOf = ({ diagnostics }) => [...new Set(diagnostics.map(({ code }) => code))];
const placesOf = ({ diagnostics }) => diagnostics.map(({ line, code }) => `${line} ${code}`);
// Warnings are repeated in the output's comments.
const wordsOf = ({ output }) => output.replace(/#.*/g, "").split(/\s+/);
const convertSaved = (content) => convertPath(makeFolder({ ".htaccess": content }));
const utf16 = (text) => Buffer.from(text, "utf16le");
const escaped = CLEAN.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

describe.each([
  ["a byte-order mark", `\uFEFF${CLEAN}`, ["text-repaired"]],
  ["UTF-16LE", utf16(`\uFEFF${CLEAN}`), ["text-repaired"]],
  ["UTF-16BE", utf16(`\uFEFF${CLEAN}`).swap16(), ["text-repaired"]],
  ["unmarked UTF-16LE", utf16(CLEAN), ["text-repaired"]],
  ["unmarked UTF-16BE", utf16(CLEAN).swap16(), ["text-repaired"]],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n"), []],
  ["bare CR", CLEAN.replaceAll("\n", "\r"), ["text-repaired"]],
  ["no final newline", CLEAN.trimEnd(), []],
  ["tabs", CLEAN.replaceAll(" ", "\t"), []],
  ["lower case", CLEAN.replace(/Rewrite\w+|Files|Require|NC/g, (word) => word.toLowerCase()), []],
  ["no-break spaces", CLEAN.replaceAll(" ", "\u00A0"), ["text-repaired"]],
  ["a no-break space between arguments", CLEAN.replace("all denied", "all\u00A0denied"), ["text-reread"]],
  ["a no-break space before flags", CLEAN.replace(" [", "\u00A0["), ["text-reread"]],
  ["curly quotes", CLEAN.replace('"secret.txt"', "“secret.txt”"), ["text-reread"]],
  ["entities", escaped, ["text-repaired", "text-reread"]],
  ["a fence", `${CLEAN}\`\`\`\n`, ["text-repaired"]],
  ["spaced flags", CLEAN.replace("[NC,R=301,L]", "[ NC, R=301 , L]"), ["text-repaired"]],
  ["a comment after a directive", CLEAN.replace("denied", "denied # private"), ["rejected-by-apache"]],
])("%s", (_name, content, codes) => {
  test.each([
    ["from a file", convertSaved],
    ["as text", (given) => convert(given.toString())],
  ])("gives the clean file's config %s", async (_how, run) => {
    const result = await run(content);
    expect(codesOf(result)).toEqual(codes);
    expect(result.output).toContain("secret");
    expect(wordsOf(result)).toEqual(wordsOf(await run(CLEAN)));
  });
});

test("Windows-1252 is decoded line by line, with a warning only for directives", async () => {
  const legacy = Buffer.from('# caf\xe9\nHeader set X-A "\x80 caf\xe9"\n', "latin1");
  const result = await convertSaved(Buffer.concat([legacy, Buffer.from('Header set X-B "ünï"\n')]));
  expect(placesOf(result)).toEqual(["2 encoding-assumed"]);
  expect(result.output).toContain("€ café");
  expect(result.output).toContain("ünï");
});

test.each([
  ['Header set X-A "say “hi” now"', "say “hi” now"],
  ["Header set X-A it’s", "it’s"],
  ['Header set X-A "a \u00A0b #c"', "a \u00A0b #c"],
  ["Header set X-A a\u00A0b", "a\u00A0b"],
  ['Header set X-A "&lt;b&gt;"', "&lt;b&gt;"],
  ['Header set X-A "a \\\n“b” c"', "a “b” c"],
])("%j stays as it is", (line, value) => {
  expect(convert(line)).toMatchObject({ diagnostics: [], output: expect.stringContaining(value) });
});

test.each([
  ["RewriteRule ^(. *)$ /a [L]", "argument-split"],
  ["RewriteCond %{HTTP_HOST} ^www\\. example [NC]", "argument-split"],
  ["RewriteRule ^a /b [L]RewriteRule ^c /d [L]", "directives-run-together"],
  ["RewriteRule ^a /b [L] RewriteRule ^c /d [L]", "directive-swallowed"],
  ["RewriteBase / RewriteRule ^c /d", "directives-run-together"],
  ["DirectoryIndex a.php Options -Indexes", "directive-swallowed"],
  ["server {\n  listen 80;\n}", "input-is-nginx"],
  ["rewrite ^/a /b last;", "input-is-nginx"],
  ["\x7fELF\0\0\x01", "input-not-text"],
])("%j is named as %s", (line, code) => {
  expect(placesOf(convert(`RewriteEngine On\n${line}\n`))).toContain(`2 ${code}`);
});

test("htaccess.txt is converted, but never beside a .htaccess", async () => {
  const alone = makeFolder({ "htaccess.txt": CLEAN });
  expect(codesOf(await convertPath(alone))).toEqual(["access-file-misnamed"]);
  expect((await convertPath(alone)).output).toContain("secret");
  expect((await convertPath(join(alone, "htaccess.txt"))).output).toContain("secret");
  const beside = await convertPath(makeFolder({ "htaccess.txt": CLEAN, ".htaccess": "Options -Indexes" }));
  expect(beside).toMatchObject({ diagnostics: [], output: expect.not.stringContaining("secret") });
});
