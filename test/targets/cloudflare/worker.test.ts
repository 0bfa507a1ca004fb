import { convert } from "../../../src/index.js";
import { matchPattern, regex } from "../../../src/plugin.js";
import { toJsRegex } from "../../../targets/cloudflare/worker/regex.js";
import { Inexpressible } from "../../../targets/cloudflare/worker/syntax.js";
import { LocalEdge } from "./model/miniflare.js";

const edge = new LocalEdge();
afterAll(() => edge.stop());

/** 418 is the origin's answer. */
async function ask(config, urls, clientAddress = "192.0.2.7") {
  const { output } = convert(config, { to: "cloudflare", format: "worker" });
  const requests = urls.map((url) => ({
    url: new URL(url, "http://a.example").href,
    method: "GET",
    headers: {},
    clientAddress,
    reply: { status: 418, headers: {} },
  }));
  const answers = await edge.askWorker(output, requests);
  return answers.map(({ status, headers }) => `${status} ${headers.location ?? ""}`.trim());
}

test("captures are escaped again, and odd paths go to the origin", async () => {
  const config = "RewriteEngine On\nRewriteRule ^old/(.*)$ /new/$1 [R=301,L]";
  expect(await ask(config, ["/old//caf%c3%a9%20x?q=1", "/old/a%2Fb", "/old/%ff", "/old/a%0a", "/x"])).toEqual(
    ["301 http://a.example/new/caf%C3%A9%20x?q=1", "418", "418", "418", "418"],
  );
});

test("a table keeps first-match order and segment ends", async () => {
  const config = ["/a/b", "/a", "/a/c", "/d", "/e", "/é"]
    .map((from, at) => `Redirect 301 ${from} /to${at}`)
    .join("\n");
  expect(await ask(config, ["/a/b/x", "/a/c", "/ab", "/é"])).toEqual([
    "301 http://a.example/to0/x",
    "301 http://a.example/to1/c",
    "418",
    "301 http://a.example/to5",
  ]);
});

test("the user's text stays text", async () => {
  const config = "# one\u2028throw 1\nRewriteEngine On\nRewriteRule ^a(.)$ /`\\${x}$1 [R,NE,L]";
  expect(await ask(config, ["/ab"])).toEqual(["302 http://a.example/`${x}b"]);
});

test("a rule that cannot be said keeps its requests from later ones", async () => {
  const config = "RedirectMatch 301 ^/(a)?b\\1$ /first\nRedirectMatch 302 ^/ab /second";
  expect(await ask(config, ["/aba"])).toEqual(["418"]);
});

test.each([
  ["192.0.2.7", "403"],
  ["192.0.3.7", "418"],
  ["2001:db8::1", "403"],
  ["2001:db9::1", "418"],
])("the address %s gets %s", async (address, status) => {
  const config =
    "<RequireAll>\nRequire all granted\nRequire not ip 192.0.2.0/24 2001:db8::/32\n</RequireAll>";
  expect(await ask(config, ["/"], address)).toEqual([status]);
});

test("the host is picked by name, and the first takes the rest", async () => {
  const host = (name, to) =>
    `<VirtualHost *:80>\nServerName ${to}.example\nServerAlias ${name}\nRedirect 301 /x https://${to}.test/\n</VirtualHost>\n`;
  const config = host("one.example", "a") + host("*.b.example", "b");
  expect(await ask(config, ["http://w.b.example/x", "http://other.example/x"])).toEqual([
    "301 https://b.test/",
    "301 https://a.test/",
  ]);
});

describe("regexes", () => {
  const subjects = [
    "",
    "a",
    "aa",
    "aab",
    "AB",
    "aB",
    "ab",
    "a1",
    "aa1",
    "a\nb",
    "a/b",
    "\xa0",
    "\xc3\xa9",
    "\xe3\xa9",
  ];
  test.each([
    "^(a++)a",
    "(?>a|ab)(b?)$",
    "^(a(?i)b)",
    "(?i)^(é|ab)",
    "(\\s|\\S\\S)",
    "^(a.b)$",
    "^(a)\\1[1]",
    "^(a*?)?(.*)",
    "([[:upper:]/]+)",
    "(?<!a)(b)",
  ])("%s captures what PCRE does", (source) => {
    const { literal, numberOf } = toJsRegex(regex(source), new Set([1]));
    const end = literal.lastIndexOf("/");
    const translated = new RegExp(literal.slice(1, end), literal.slice(end + 1));
    for (const subject of subjects) {
      const expected = matchPattern(regex(source), subject);
      const found = translated.exec(subject);
      expect(found ? (found[numberOf.get(1)] ?? "") : null).toBe(
        Array.isArray(expected) ? expected[1] : null,
      );
    }
  });

  test.each(["(a)?b\\1", "(?:(a)|b)+", "(a*)*"])("%s is refused", (source) => {
    expect(() => toJsRegex(regex(source), new Set([1]))).toThrow(Inexpressible);
  });
});
