import fc from "fast-check";
import {
  asUniversal,
  fixedPrefix,
  groupBody,
  groupIndexes,
  hasBackreference,
  patternKey,
} from "../../src/regex/inspect-pattern.js";
import { fixedStrings } from "../../src/regex/fixed-strings.js";
import { regex } from "../../src/regex/pcre/parse-pattern.js";
import { SEEDED, SUBJECTS, matches, patterns, printed } from "./arbitraries.js";

test("groups", () => {
  const pattern = regex("(?i)(a(b))(?:c)(d)\\1");
  expect(groupIndexes(pattern)).toEqual([1, 2, 3]);
  expect(printed(groupBody(pattern, 2))).toBe("(?i)b");
  expect(groupBody(pattern, 4)).toBeUndefined();
  expect([pattern, regex("(a)")].map(hasBackreference)).toEqual([true, false]);
});

test.each([
  ["^/ab?", "/a"],
  ["^/(café)/.*", "/café/"],
  ["^/é?", "/"],
  ["^/ab|^/ac", "/a"],
  ["^/a|/a", ""],
  ["(?i)^/1a", "/1"],
  ["/a", ""],
])("the fixed prefix of %s is %j", (source, prefix) => {
  expect(fixedPrefix(regex(source))).toBe(prefix);
});

test.each([
  ["^/(a|é)/?$", { strings: ["/a", "/é", "/a/", "/é/"], ignoreCase: false }],
  ["^a$|^b$", { strings: ["a", "b"], ignoreCase: false }],
  ["(?i)^X[ab]$", { strings: ["Xa", "Xb"], ignoreCase: true }],
  ["^a(?i)b$", undefined],
  ["^a", undefined],
  ["^a$|b$", undefined],
  ["^\\d\\d$", undefined],
  ["^\\xff$", undefined],
])("the fixed strings of %s", (source, expected) => {
  expect(fixedStrings(regex(source))).toEqual(expected);
});

test("fixed prefixes and strings agree with the matcher", () => {
  fc.assert(
    fc.property(patterns, ({ pattern }) => {
      const matched = SUBJECTS.filter((subject) => matches(pattern, subject));
      const prefix = fixedPrefix(pattern);
      expect(matched.filter((subject) => !subject.startsWith(prefix))).toEqual([]);
      const fixed = fixedStrings(pattern);
      if (!fixed) return;
      const fold = (text) => (fixed.ignoreCase ? text.toLowerCase() : text);
      expect(SUBJECTS.filter((subject) => fixed.strings.map(fold).includes(fold(subject)))).toEqual(matched);
    }),
    SEEDED,
  );
});

test("keys follow structure, not spelling", () => {
  const keys = ["(?<n>\\d)a", "([0-9])a", "([0-9])(?i)a", "([0-9])a?"].map((source) =>
    patternKey(regex(source)),
  );
  expect(keys[0]).toBe(keys[1]);
  expect(new Set(keys).size).toBe(3);
});

test.each([
  ["^/(.*)$", { prefix: "/", groups: [1] }],
  ["^/d/((.+))", { prefix: "/d/", groups: [1, 2] }],
  ["(.*)", { prefix: "", groups: [1] }],
  ["^/.*", { prefix: "/", groups: [] }],
  ["^/(.*?)", undefined],
  ["/(.*)", undefined],
  ["^/(.*)/$", undefined],
  ["(?i)^/d/(.*)", undefined],
])("%s as a universal pattern", (source, expected) => {
  expect(asUniversal(regex(source))).toEqual(expected);
});
