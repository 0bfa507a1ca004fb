import fc from "fast-check";
import { literal, sequence } from "../../src/regex/build-pattern.js";
import { matchPattern } from "../../src/regex/match-pattern.js";
import { parsePattern, regex } from "../../src/regex/pcre/parse-pattern.js";
import { printPcre } from "../../src/regex/pcre/print-pattern.js";
import { SEEDED, SUBJECTS, patterns, printed } from "./arbitraries.js";

const r = String.raw;

test.each([
  [r`\A\/a\-b(?:c)\z`, "^/a-bc$"],
  [r`[^\/][0-9]\d[a-z_]{2,}?`, r`[^/][0-9]\d[a-z_]{2,}?`],
  [r`(?<year>a|b)+(?:ab)*+`, "(a|b)+(?:ab)*+"],
  [r`café\xff\n`, r`café\xFF\x0A`],
  [r`\h`, r`[\x09 \xA0]`],
  [r`(a)\g{1}0`, r`(a)\g{1}0`],
  ["(?i:a/[a-z])", "(?i)a/[a-z]"],
  ["(?i)[^a]", "[^Aa]"],
  ["a(?i:b)/", "a(?i)b/"],
  ["(?i:a)b", "(?i:a)b"],
  ["a(?i:b)|c", "a(?i:b)|c"],
])("%s prints as %s", (source, expected) => {
  expect(printed(regex(source))).toBe(expected);
});

test("case is hoisted only when it applies throughout", () => {
  const hoisted = (pattern) => printPcre(pattern, { hoistCase: true });
  expect(hoisted(sequence(literal("/"), regex("(?i)a")))).toMatchObject({ source: "/a", ignoreCase: true });
  expect(hoisted(regex("d(?i)a"))).toMatchObject({ source: "d(?i)a", ignoreCase: false });
  expect(hoisted({ kind: "case", ignored: true, body: regex("a|b") })).toMatchObject({
    source: "a|b",
    ignoreCase: true,
  });
});

test("groups are numbered by position and named by the caller", () => {
  const pattern = { kind: "group", index: 7, body: regex(r`(a)\1`) };
  const { source, numberOf } = printPcre(pattern, { nameOf: (index) => (index === 7 ? "all" : undefined) });
  expect(source).toBe(r`(?<all>(a)\2)`);
  expect(Object.fromEntries(numberOf)).toEqual({ 7: 1, 1: 2 });
});

test("what is printed parses to a pattern with the same matches", () => {
  fc.assert(
    fc.property(patterns, fc.boolean(), ({ pattern }, hoistCase) => {
      const { source, ignoreCase, numberOf } = printPcre(pattern, { hoistCase });
      const results = (tree, groups) =>
        SUBJECTS.map((subject) => {
          const result = matchPattern(tree, subject);
          fc.pre(result !== "gave-up");
          return result === "no-match" ? result : [0, ...groups].map((index) => result[index] ?? "");
        });
      expect(results(parsePattern(source, ignoreCase).pattern, [...numberOf.values()])).toEqual(
        results(pattern, [...numberOf.keys()]),
      );
    }),
    SEEDED,
  );
});

test("any set of bytes survives printing", () => {
  fc.assert(
    fc.property(fc.bigInt(0n, 2n ** 256n - 1n), (members) => {
      fc.pre((members & (members - 1n)) !== 0n);
      expect(regex(printed({ kind: "set", members })).members).toBe(members);
    }),
    SEEDED,
  );
});
