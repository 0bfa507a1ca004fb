import { compileExpression } from "./model/compile-expression.js";
import { requestFields, splitUrl } from "./model/fields.js";
import { brokenLimits } from "./model/limits.js";
import { wrongHeaders, wrongRewrite, wrongRoute } from "./model/recorded-case.js";
import { shapeErrors } from "./model/sdk-shapes.js";
import { Zone } from "./model/zone.js";

const PATH = "http.request.uri.path";
const requestFor = (path: string) => ({
  url: `https://a.example${path}`,
  method: "GET",
  headers: { accept: "*/*" },
  clientAddress: "192.0.2.7",
});
const rule = (action: string, expression: string, action_parameters?) => ({
  action,
  expression,
  action_parameters,
});
const redirect = (expression: string, target_url = { value: "/to" }, rest = {}) =>
  rule("redirect", expression, { from_value: { target_url, ...rest } });
const rewrite = (expression: string, path) => rule("rewrite", expression, { uri: { path } });
const documentOf = (phases, lists = []) => ({
  rulesets: Object.entries(phases).map(([name, rules]) => ({ phase: `http_${name}`, rules })),
  lists,
});
const redirects = (...rules) => documentOf({ request_dynamic_redirect: rules });
const ask = (document, path: string) =>
  new Zone(document).answer(requestFor(path), ({ url }) => ({ status: 200, headers: { server: "x" }, url }));

describe("expressions", () => {
  const request = requestFor("/a/B/c.CSS?x=1+2");
  const fields = requestFields(request, splitUrl(request.url));

  test.each([
    [`${PATH} wildcard "/A/*"`, true],
    [`${PATH} strict wildcard "/A/*"`, false],
    [`${PATH} wildcard "/a"`, false],
    [`${PATH} matches r"B/c\\."`, true],
    [`${PATH} matches "^/a/b"`, false],
    [`${PATH}.extension in {"js" "css"}`, true],
    ["ssl or ssl and not ssl", true],
    ["not ssl and false", false],
    ['http.request.headers["origin"][0] ne "x"', false],
    ['not (http.request.headers["origin"][0] eq "x")', true],
    ['any(http.request.headers["accept"][*] contains "/")', true],
    ["ip.src in {192.0.2.0/29 2001:db8::/32}", true],
    ["ip.src in {192.0.2.0/30}", false],
  ])("%s is %s", (source, expected) => {
    expect(Boolean(compileExpression(source, "boolean")(fields))).toBe(expected);
  });

  test.each([
    [`regex_replace(${PATH}, r"/(B)", "-\${1}$$")`, "/a-B$/c.CSS"],
    [`wildcard_replace(${PATH}, "/*/*", "\${2}|\${1}", "s")`, "B/c.CSS|a"],
    [`concat("\\x41\\"", substring(lower(${PATH}), -3))`, 'A"css'],
    ["url_decode(http.request.uri.query)", "x=1 2"],
  ])("%s gives %s", (source, expected) => {
    expect(compileExpression(source, "string")(fields)).toBe(expected);
  });

  test.each([
    "http.nothing",
    PATH,
    "ssl ssl",
    `${PATH} eq "\\."`,
    `${PATH} wildcard "/**"`,
    `${PATH} matches r"(?!a)"`,
    'starts_with("a", "a")',
    'ip.src contains "1"',
  ])("%s is refused", (source) => {
    expect(() => compileExpression(source, "boolean")).toThrow();
  });
});

describe("phases", () => {
  test("the first Single Redirect wins, and drops the query unless told to keep it", () => {
    const keeping = redirect("true", { value: "/kept" }, { preserve_query_string: true, status_code: 302 });
    expect(ask(redirects(redirect("true"), keeping), "/?q")).toEqual({
      status: 301,
      headers: { location: "/to" },
    });
    expect(ask(redirects(keeping), "/?q")).toEqual({ status: 302, headers: { location: "/kept?q" } });
  });

  test("a Single Redirect comes before normalisation, and a block after it", () => {
    const isAdmin = `${PATH} eq "/admin"`;
    const document = documentOf({
      request_firewall_custom: [rule("block", isAdmin)],
      request_dynamic_redirect: [redirect(isAdmin)],
    });
    expect(["/admin", "/x/..//%61dmin", "/"].map((path) => ask(document, path).status)).toEqual([
      301, 403, 200,
    ]);
  });

  test("rewrites do not chain, the last wins, and a block sees the result", () => {
    const request_transform = [
      rewrite(`${PATH} eq "/a"`, { value: "/b" }),
      rewrite(`${PATH} eq "/a"`, { value: "/c" }),
      rewrite(`${PATH} eq "/c"`, { value: "/d" }),
    ];
    const document = documentOf({
      request_transform,
      request_firewall_custom: [rule("block", `${PATH} eq "/d"`)],
    });
    expect(ask(document, "/a?q").url).toBe("https://a.example/c?q");
    expect(ask(document, "/c").status).toBe(403);
  });

  test("the longest Bulk Redirect wins, by whole segments", () => {
    const items = ["/a", "/a/b"].map((path, at) => ({
      redirect: {
        source_url: `a.example${path}`,
        target_url: `https://b.example/${at}`,
        subpath_matching: true,
      },
    }));
    const from_list = { name: "moves", key: "http.request.full_uri" };
    const request_redirect = [rule("redirect", "http.request.full_uri in $moves", { from_list })];
    const document = documentOf({ request_redirect }, [{ name: "moves", items }]);
    expect(["/a/b/c", "/a/bc", "/ab"].map((path) => ask(document, path).headers.location)).toEqual([
      "https://b.example/1/c",
      "https://b.example/0/bc",
      undefined,
    ]);
  });

  test("response headers change in order", () => {
    const changes = [
      { A: { operation: "set", value: "1" }, Server: { operation: "remove" } },
      { A: { operation: "add", value: "2" } },
    ];
    const rules = changes.map((headers) => rule("rewrite", "http.response.code eq 200", { headers }));
    expect(ask(documentOf({ response_headers_transform: rules }), "/").headers).toEqual({ a: "1, 2" });
  });
});

describe("limits", () => {
  const gone = rule("block", "true", { response: { status_code: 410, content: "Gone" } });

  test.each([
    ["11 Single Redirects", "free", "pro", redirects(...Array(11).fill(redirect("true")))],
    ["regexes", "pro", "business", redirects(redirect(`${PATH} matches "a"`))],
    ["custom block response", "free", "pro", documentOf({ request_firewall_custom: [gone] })],
  ])("%s: too much for %s, but not for %s", (problem, small, large, document) => {
    expect(brokenLimits(document, small)).toEqual([expect.stringContaining(problem)]);
    expect(brokenLimits(document, large)).toEqual([]);
  });

  test.each([
    ["characters", redirects(redirect(`${PATH} eq "${"a".repeat(4096)}"`))],
    ["status 303", redirects(redirect("true", undefined, { status_code: 303 }))],
    [
      "concat more than once",
      redirects(redirect("true", { expression: `concat("a", concat("b", ${PATH}))` })),
    ],
    ["regex_replace in a filter", redirects(redirect(`regex_replace(${PATH}, "a", "b") eq "b"`))],
    ["action block", redirects(rule("block", "true"))],
    [
      "http.host in a rewrite",
      documentOf({ request_transform: [rewrite("true", { expression: "http.host" })] }),
    ],
  ])("no plan takes: %s", (problem, document) => {
    expect(brokenLimits(document, "enterprise")).toEqual([expect.stringContaining(problem)]);
  });
});

test("the SDK's types take a sound document and refuse others", () => {
  const withStatus = (status_code) => redirects(redirect("true", undefined, { status_code }));
  const errors = shapeErrors([withStatus(302), withStatus(304), documentOf({ nothing: [] })]);
  expect(errors).toEqual([expect.stringContaining("304"), expect.stringContaining("http_nothing")]);
});

describe("comparing with Apache", () => {
  const request = requestFor("/a");

  test("a Location may be spelt otherwise, but not lead elsewhere", () => {
    const exchange = { request, route: { status: 301, location: "https://a.example/b c" } };
    expect(wrongRoute(exchange, { status: 301, headers: { location: "/b%20c" } })).toBeUndefined();
    expect(wrongRoute(exchange, { status: 301, headers: { location: "/b" } })).toBeDefined();
    expect(wrongRoute(exchange, { status: 302, headers: { location: "/b%20c" } })).toBeDefined();
  });

  test("a missing header is wrong", () => {
    expect(wrongHeaders({ reply: { headers: { a: "1" } } }, { headers: {} }, ["a"])).toContain("a=1");
  });

  test("a rewrite must lead to the file that Apache served", () => {
    const exchange = { request, route: { status: 200, served: "file /var/www/html/b.html" } };
    expect(wrongRewrite(exchange, "https://a.example/b.html", () => ({}))).toBeUndefined();
    expect(wrongRewrite(exchange, "https://a.example/c.html", () => ({}))).toBeDefined();
  });
});
