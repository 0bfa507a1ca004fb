import {
  ANYTHING,
  alternatives,
  caseless,
  endingWith,
  exactly,
  fromGlob,
  literal,
  sequence,
  startingWith,
} from "../../src/regex/build-pattern.js";
import { regex } from "../../src/regex/pcre/parse-pattern.js";
import { matches, printed } from "./arbitraries.js";

const r = String.raw;

test("lists are flattened and neighbouring text is joined", () => {
  expect(sequence(startingWith("a"), sequence(literal("b"), ANYTHING))).toEqual(regex("^ab.*"));
  expect(alternatives([regex("a|b"), endingWith("c")])).toEqual(regex("a|b|c$"));
});

test("text is never read as syntax", () => {
  expect(printed(exactly("a.b(c)$"))).toBe(r`^a\.b\(c\)\$$`);
});

test.each([
  ["^ab$", "AB", true],
  ["^[a-c]$", "B", true],
  ["^[^a]$", "A", false],
  ["^[^a]$", "a", false],
  ["^a(?-i)b$", "Ab", true],
  ["^a(?-i)b$", "AB", false],
])("caseless %s on %s", (source, subject, expected) => {
  expect(matches(caseless(regex(source)), subject)).toBe(expected);
});

test.each([
  ["*.php", false, r`^[^/]*\.php$`],
  ["a?**", true, "^a..*$"],
  ["[!a-c]x", false, "^[^/a-c]x$"],
  ["[]a]", true, r`^[\]a]$`],
  ["[a-]", true, r`^[\-a]$`],
  [r`\*[a`, true, r`^\*\[a$`],
  ["[a/b]", false, r`^\[a/b\]$`],
])("the glob %s", (glob, matchesSlash, expected) => {
  expect(printed(fromGlob(glob, { matchesSlash }))).toBe(expected);
});
