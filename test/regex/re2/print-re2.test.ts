import fc from "fast-check";
import { RE2JS } from "re2js";
import { fromBytes, toBytes } from "../../../src/regex/bytes.js";
import { matchPattern } from "../../../src/regex/match-pattern.js";
import { regex } from "../../../src/regex/pcre/parse-pattern.js";
import { fitsRe2, printRe2 } from "../../../src/regex/re2/print-re2.js";
import { SEEDED, SUBJECTS, matches, patterns } from "../arbitraries.js";

const finds = (source, subject) => RE2JS.compile(source).matcher(subject).find();

test.each([
  ["^/a\\.b[.]$", "^/a\\.b[.]$"],
  ["^/(?<name>.*)", "(?s)^/(.*)"],
  ["(?i)a.", "(?is)a."],
  ["a(?i:b)c", "a(?i:b)c"],
  ["[a-z0-9_-]+", "[a-z0-9_-]+"],
  ["\\s\\S[^\\s/]", "[\\s\\v][^\\s\\v][^\\s\\v/]"],
  [' `"{a}[{"] ', "\\x20\\x60\\x22\\x7Ba\\}[\\x7B\\x22]\\x20"],
  ["a{2500}", "a{1000}a{1000}a{500}"],
  ["a{3,1500}", "a{3,1000}a{0,500}"],
  ["(?:a{600}){2}", "a{600}a{600}"],
  ["[a&&b]", "[&ab]"],
  ["café+", "café"],
  ["(?i)café", "(?i)caf(?-i:é)"],
  ["[\\x80-\\xff]", "[^\\x00-\\x7F]"],
])("%s prints as %s", (source, expected) => {
  expect(printRe2(regex(source)).source).toBe(expected);
  expect(() => RE2JS.compile(expected)).not.toThrow();
});

test("bytes stay bytes for an engine that reads them", () => {
  expect(printRe2(regex("é[\\x80-\\xbf]"), { unit: "bytes" }).source).toBe("\\xC3\\xA9[\\x80-\\xBF]");
});

test("groups are numbered as they are printed", () => {
  const { numberOf } = printRe2({ kind: "group", index: 7, body: regex("a") });
  expect([...numberOf]).toEqual([[7, 1]]);
});

test.each(["(?!a)", "(?<=a)", "(?>a)", "a++", "(a)\\1", "a\\Z", "(a){2000}"])("%s does not fit", (source) => {
  expect(fitsRe2(regex(source))).toBe(false);
});

test.each([
  "^[а-я]+$",
  "^[a-zéè]+$",
  "^[^/]+$",
  "(?i)^é$",
  "^\\W+$",
  "[\\xc0-\\xff]",
  "[^ -~]",
  "\\xe2\\x80\\x8b",
])("%s reads text as Apache does", (source) => {
  const pattern = regex(source);
  for (const subject of ["é", "É", "aè", "да", "я", "日本", "😀", "\u200b", "a", "/"]) {
    expect([subject, finds(printRe2(pattern).source, subject)]).toEqual([
      subject,
      matches(pattern, toBytes(subject)),
    ]);
  }
});

test("every set of ASCII keeps its members, in safe characters", () => {
  const members = fc.constantFrom(
    ...' `"{}[]^-&~\\aZ0',
    "\\s",
    "\\S",
    "\\h",
    "\\v",
    "\\w",
    "\\b",
    "[:space:]",
  );
  const classes = fc.array(members, { minLength: 1, maxLength: 4 }).map((list) => `[${list.join("")}]`);
  fc.assert(
    fc.property(classes, fc.constantFrom("", "(?i)"), (source, flag) => {
      let pattern;
      try {
        pattern = regex(flag + source);
      } catch {
        fc.pre(false);
      }
      const printed = printRe2(pattern).source;
      expect(printed).not.toMatch(/[`"{\p{Cc}]|^ | $/u);
      const compiled = RE2JS.compile(printed);
      const ascii = Array.from({ length: 128 }, (_, byte) => String.fromCharCode(byte));
      expect(ascii.filter((byte) => compiled.matcher(byte).find())).toEqual(
        ascii.filter((byte) => matchPattern(pattern, byte) !== "no-match"),
      );
    }),
    SEEDED,
  );
});

test("RE2 finds a match where Apache does", () => {
  fc.assert(
    fc.property(
      patterns.filter(({ pattern }) => fitsRe2(pattern)),
      ({ pattern }) => {
        const compiled = RE2JS.compile(printRe2(pattern).source);
        const differing = [...SUBJECTS, "\n", "a\n"].filter(
          (subject) => compiled.matcher(fromBytes(subject)).find() !== matches(pattern, subject),
        );
        expect(differing).toEqual([]);
      },
    ),
    SEEDED,
  );
});
