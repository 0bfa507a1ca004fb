import { holds, lowered, textKey, valueOf } from "./lowered.js";

const settings = (source) => lowered(source).settings;
const header = (line) => settings(`Header ${line}`).responseHeaders.at(-1);

test.each([
  ["All -Indexes", { indexes: false, multiViews: false, followSymLinks: true }],
  ["All", { indexes: true, multiViews: false, followSymLinks: true }],
  ["MultiViews", { indexes: false, multiViews: true, followSymLinks: false }],
  ["+Indexes", { indexes: true }],
])("Options %s", (words, expected) => {
  const { indexes, multiViews, followSymLinks } = settings(`Options ${words}`).options;
  expect({
    indexes: indexes?.value,
    multiViews: multiViews?.value,
    followSymLinks: followSymLinks?.value,
  }).toEqual(expected);
});

test.each([
  ["/a.html", "path", "/a.html"],
  ["https://a.org/", "url", "https://a.org/"],
  ['"/not a path"', "text", "/not a path"],
  ['"Left open, 100%', "text", "Left open, 100%"],
])("ErrorDocument 404 %s", (source, kind, text) => {
  const { value } = settings(`ErrorDocument 404 ${source}`).errorDocuments.get(404);
  expect([value.kind, valueOf(value.value, {})]).toEqual([kind, text]);
});

test.each([
  ["Redirect /a /b%20$1", 302, "/a", '"/b%20$1"'],
  ["Redirect gone /a", 410, "/a", ""],
  ["RedirectPermanent /a//b https://a.org", 301, "/a/b", '"https://a.org"'],
  ["Redirect 301 https://a.org%{REQUEST_URI}", 301, undefined, '"https://a.org"+path'],
  [String.raw`RedirectMatch seeother (.*) /$1\$2`, 303, undefined, '"/"+$redirect.1+"$2"'],
])("%s", (line, status, prefix, to) => {
  const [{ value }] = settings(line).redirects;
  expect([value.status, value.from?.prefix, textKey(value.to)]).toEqual([status, prefix, to]);
});

test("DirectoryIndex lines add up until one disables them", () => {
  expect(settings("DirectoryIndex a\nDirectoryIndex b").directoryIndex.value).toEqual(["a", "b"]);
  expect(settings("DirectoryIndex a\nDirectoryIndex disabled").directoryIndex.value).toEqual([]);
});

test.each([
  ["M60", "modification", 60],
  ['"now plus 1 month 2 mins"', "access", 30 * 86_400 + 120],
  ['"modification 1 year"', "modification", 365 * 86_400],
])("the lifetime %s", (code, from, seconds) => {
  expect(settings(`ExpiresDefault ${code}`).expiresDefault.value).toEqual({ from, seconds });
});

describe("headers", () => {
  test("a name loses its colon", () => {
    expect(header("always SET X-A: b")).toMatchObject({ kind: "set", name: "X-A", always: true });
  });
  test("an undefined variable prints as Apache's (null)", () => {
    const { value } = header("set A %{V}e%%");
    expect([valueOf(value, {}), valueOf(value, { V: "v", "V defined": "1" })]).toEqual(["(null)%", "v%"]);
  });
  test("env=HTTPS holds over HTTPS", () => {
    const { when } = header("set A b env=HTTPS");
    expect([holds(when, { scheme: "https" }), holds(when, { scheme: "http" })]).toEqual([true, false]);
  });
  test("edit* has captures", () => {
    const { value, everywhere } = header("edit* A (b) <$1>");
    expect([textKey(value), everywhere]).toEqual(['"<"+$edit.1+">"', true]);
  });
  test("a request header that cannot be set is removed", () => {
    expect(settings("RequestHeader set X-Cert %{SSL_CLIENT_S_DN}s").requestHeaders).toMatchObject([
      { kind: "unset" },
    ]);
  });
});

describe("SetEnvIf", () => {
  const entry = (source) => settings(source).conditionalEnvironment[0].value;

  test("reads each form of assignment", () => {
    const { assignments } = entry("SetEnvIf Request_URI (.) a b=$1 !c");
    expect(assignments.map(({ name, value }) => [name, value && textKey(value)])).toEqual([
      ["a", '"1"'],
      ["b", "$setenvif.1"],
      ["c", null],
    ]);
  });
  test("falls back to a variable when the header is absent", () => {
    const { when } = entry("SetEnvIf mode ^a$ x\nSetEnvIf Host . mode=a");
    const subject = when.subject[0].cases.map(({ value }) => textKey(value));
    expect(subject).toEqual(['requestHeader:"mode"', 'variable:"mode"']);
  });
  test("expands a pattern of header names", () => {
    const { when } = entry("SetEnvIf ^X-(A|B)$ ^1$ x");
    expect([{ "x-a": "1" }, { "x-b": "1" }, { "x-c": "1" }].map((each) => holds(when, each))).toEqual([
      true,
      true,
      false,
    ]);
  });
});

describe("handlers", () => {
  const handler = (input) => settings(input).extensions.get("x").handler.value?.kind;

  test.each([
    ["AddType application/x-httpd-ea-php73___lsphp .X", "php"],
    ["AddHandler php5-script x", "php"],
    ["AddHandler fcgid-script .php .x", "php"],
    ['AddHandler "proxy:unix:/a.sock|fcgi://localhost" .x', "php"],
    ["AddHandler fcgid-script .x", "untranslatable"],
    ["AddType application/x-httpd-php-source .x", "untranslatable"],
    ["AddHandler text/plain .x", "file"],
    ["RemoveHandler .x\nAddHandler php-script .x", undefined],
  ])("%j gives %s", (source, kind) => {
    expect(handler(source)).toBe(kind);
  });

  test.each([
    ["RemoveType .x", undefined],
    ["AddType text/plain .x", undefined],
    ["RemoveHandler .x", "php"],
  ])("below a PHP type, %s gives %s", (source, kind) => {
    expect(handler({ "/": "AddType application/x-httpd-php .x", "/a/b/": source })).toBe(kind);
  });

  test("a plain ForceType ends an inherited PHP one", () => {
    const input = { "/": "ForceType application/x-httpd-php", "/a/": "ForceType text/plain" };
    expect(settings(input).handler.value.kind).toBe("none");
  });

  test("CGI is reported unless the file also forbids it", () => {
    expect(lowered("AddHandler cgi-script .x").codes).toEqual(["handler-untranslatable"]);
    expect(lowered("AddHandler cgi-script .x\nOptions -ExecCGI").codes).toEqual([]);
  });
});

test("AddType splits off a charset", () => {
  const { type, charset } = settings('AddType "text/plain; charset=UTF-8" .md').extensions.get("md");
  expect([type.value, charset.value]).toEqual(["text/plain", "utf-8"]);
});

test.each([
  ["SetOutputFilter DEFLATE", ["*"]],
  ["AddOutputFilter DEFLATE css php", ["text/css", "text/html"]],
  ["AddOutputFilterByType BROTLI_COMPRESS text/css", ["text/css"]],
  [`FilterChain z\nFilterProvider z DEFLATE "%{CONTENT_TYPE} = 'text/css'"`, ["text/css"]],
  ["FilterProvider z DEFLATE resp=Content-Type $text/css", undefined],
])("%j compresses %j", (source, types) => {
  expect(settings(source).compressedTypes?.[0].value).toEqual(types);
});

test.each([
  ["s|a.b|$1|ni", { find: "a.b", replacement: "$1", ignoreCase: true }],
  [String.raw`s/a\.b/c/`, { find: "a.b", replacement: "c", ignoreCase: false }],
  ["s/a.b/c/", undefined],
])("Substitute %s", (source, substitution) => {
  expect(settings(`Substitute ${source}`).substitutions?.[0].value).toEqual(substitution);
});

test.each(["php_flag engine off", "php_value engine Off"])("%s is engine=0", (line) => {
  expect(settings(line).phpSettings.get("engine").value.value).toBe("0");
});
