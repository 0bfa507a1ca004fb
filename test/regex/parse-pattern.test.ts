import { toBytes, fromBytes } from "../../src/regex/bytes.js";
import { parsePattern, regex } from "../../src/regex/pcre/parse-pattern.js";
import { matches } from "./arbitraries.js";

const r = String.raw;

test.each([
  [r`^[]a-c-]$`, "]", "d"],
  [r`^[^\d\s]$`, "x", " "],
  [r`^[[:alpha:][:^print:]]+$`, "a\x01", "1"],
  [r`^[\w.-]+$`, "a-b.c", "a/b"],
  [r`^\x41\x{42}\103\o{104}\cI\e$`, "ABCD\t\x1b", "ABCD"],
  [r`^\Qa.b\E+$`, "a.bb", "axb"],
  [r`\Aa\z`, "a", "a\n"],
  [r`a\Z`, "a\n", "a\n\n"],
  [r`^a$`, "a", "a\n"],
  [r`^a.b`, "a\nb", "ab"],
  [r`(?-s)a.b`, "a-b", "a\nb"],
  [r`(?m)^b$`, "a\nb\nc", "ab\nc"],
  [r`\bb\h\R$`, "a b\t\r\n", "ab \n"],
  [r`^a(?i)b|c`, "C", "Ab"],
  [r`^(?i:a)b`, "Ab", "AB"],
  [r`(?i)^[^a]`, "b", "A"],
  ["(?x) ^a \\  b + # note", "a bb", "ab"],
  [r`^a(?#note)+$`, "aa", "b"],
  [r`^(?<q>['"]).*\k<q>$`, "'a'", `'a"`],
  [r`^(?P<q>.)(.)\g{-1}(?P=q)$`, "abba", "abab"],
  [r`(?<!a|bc)d(?=e)`, "cde", "bcde"],
  [r`^(?>a|ab)c`, "ac", "abc"],
  [r`^a*+.`, "aab", "aa"],
  [r`^a{,2}{b}$`, "a{,2}{b}", "aa"],
  [r`^(?|(a)|b)c`, "bc", "c"],
  [r`^\p{Lu}\PL`, "A1", "a1"],
  [r`^caf..$`, "café", "cafe"],
])("%s matches %j but not %j", (source, yes, no) => {
  expect([yes, no].map((subject) => matches(regex(source), toBytes(subject)))).toEqual([true, false]);
});

test.each([
  ["*.php", "nothing to repeat"],
  ["^*", "nothing to repeat"],
  ["(a", "parenthesis is missing"],
  ["a)", "no opening one"],
  ["[a", "] is missing"],
  ["[z-a]", "out of order"],
  [r`[\w-.]`, "starts with a set"],
  ["[:alpha:]", "POSIX class"],
  ["a{2,1}", "out of order"],
  ["a\\", "ends with a backslash"],
  [r`\index`, "not a valid escape"],
  [r`(a)\2`, "does not exist"],
  ["(?<=a+)b", "fixed length"],
  ["(?<n>a)(?<n>b)", "two groups"],
  ["(?z)", "kind of group"],
  ["(".repeat(5000), "too deeply"],
])("rejects pattern %#", (source, message) => {
  expect(parsePattern(source)).toEqual({ error: expect.stringContaining(message), unsupported: false });
});

test.each(["(a(?1)?)", "(?R)", "(a)?(?(1)b|c)", r`a\Kb`, "(*UTF8)a", "(?|(a)|(b))"])(
  "cannot hold %s",
  (source) => {
    expect(parsePattern(source)).toMatchObject({ unsupported: true });
  },
);

test.each([r`^/a\.b$`, r`a\$`, r`\\$`, "^$", "é"])(
  "the short cut for plain text reads %s as the grammar does",
  (source) => {
    for (const ignoreCase of [false, true]) {
      expect(parsePattern(source, ignoreCase)).toEqual(parsePattern(`(?:${source})`, ignoreCase));
    }
  },
);

test("regex throws on a mistake", () => {
  expect(() => regex("(")).toThrow("Cannot parse");
});

test("text goes to UTF-8 and back", () => {
  expect(toBytes("é€")).toBe("\xc3\xa9\xe2\x82\xac");
  expect(fromBytes(toBytes("\ufeffé😀"))).toBe("\ufeffé😀");
});

test.each(["^a/(.*)$", "^ab/?$", "^a\\/?b", "^a[bc]+", "^a.b", "^a(b)|c", "^a(b)\\1", "^ab(?i)c", "^é(x)?"])(
  "%s reads the same whether or not its rest is parsed on its own",
  (source) => {
    for (const ignoreCase of [false, true])
      expect(parsePattern(source, ignoreCase)).toEqual(parsePattern(`(?#whole)${source}`, ignoreCase));
  },
);
