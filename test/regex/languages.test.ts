import fc from "fast-check";
import { Languages } from "../../src/regex/languages/languages.js";
import { matchPattern } from "../../src/regex/match-pattern.js";
import { regex } from "../../src/regex/pcre/parse-pattern.js";
import { SEEDED, SUBJECTS, matches, patterns, regularPatterns } from "./arbitraries.js";

const r = String.raw;

test.each([
  [r`^/a/.*\.php$`, r`\.php$`, true],
  [r`\.php$`, r`^/a/.*\.php$`, false],
  ["^/abc$", "(?i)^/ABC", true],
  ["(?i)^/abc$", "^/abc", false],
  ["^(?!/a)/.", "^/[^a]", true],
  [r`^\d{3,200}$`, r`^\w+$`, true],
  [r`(^|/)\.git/`, r`\.`, true],
  [r`^/a\b`, "^/a", true],
  ["^/a", r`^/a\b`, false],
])("is %s within %s: %s", (part, whole, expected) => {
  const languages = new Languages();
  const [inner, outer] = [languages.matching(regex(part)), languages.matching(regex(whole))];
  expect(languages.isSubset(inner.over, outer.under)).toBe(expected);
});

test("a rewritten path is shown not to match again", () => {
  const languages = new Languages();
  const rewritten = languages.concat(
    languages.string("/é/"),
    languages.spanning(regex("[^/.]+")),
    languages.string(".php"),
  );
  const meets = (source) =>
    !languages.isEmpty(languages.and(rewritten, languages.matching(regex(source)).over));
  expect(languages.has(rewritten, "/é/a.php")).toBe(true);
  expect(["^/[^.]+$", "^/é/a"].map(meets)).toEqual([false, true]);
});

test("an empty language that is too costly to explore is not called empty", () => {
  const languages = new Languages();
  const [one, same] = ["a[ab]{20}$", "a(?:a|b){20}$"].map((source) => languages.matching(regex(source)).over);
  expect(languages.isSubset(one, same)).toBe(false);
});

test("a union built one member at a time stays usable", () => {
  const languages = new Languages();
  let union = languages.nothing;
  for (let page = 0; page < 5000; page++) union = languages.or(union, languages.string(`/page-${page}`));
  expect(["/page-17", "/page-5000"].map((path) => languages.has(union, path))).toEqual([true, false]);
});

test("the bounds enclose what the matcher finds", () => {
  fc.assert(
    fc.property(patterns, ({ pattern }) => {
      const languages = new Languages();
      const { over, under } = languages.matching(pattern);
      const span = languages.spanning(pattern);
      const wrong = SUBJECTS.filter((subject) =>
        matches(pattern, subject)
          ? !languages.has(over, subject) || !languages.has(span, matchPattern(pattern, subject)[0])
          : languages.has(under, subject),
      );
      expect(wrong).toEqual([]);
    }),
    SEEDED,
  );
});

test("anchors and lookaheads are exact, and no language with a member is called empty", () => {
  const languages = new Languages();
  fc.assert(
    fc.property(regularPatterns, regularPatterns, (first, second) => {
      const [one, other] = [languages.matching(first.pattern), languages.matching(second.pattern)];
      expect(one.under).toBe(one.over);
      const difference = languages.and(one.over, languages.not(other.over));
      const members = SUBJECTS.filter(
        (subject) => matches(first.pattern, subject) && !matches(second.pattern, subject),
      );
      expect(SUBJECTS.filter((subject) => languages.has(difference, subject))).toEqual(members);
      if (members.length > 0) expect(languages.isEmpty(difference)).toBe(false);
    }),
    SEEDED,
  );
});

test("taking out the leading text changes no intersection", () => {
  const leads = fc.constantFrom("/a", "/abab", "/abab/", "/aBab/b", "/abba/a");
  const rests = fc.constantFrom("", "$", "(.*)$", "/?$", "[ab]+$", "(?!a)");
  const led = fc
    .tuple(fc.constantFrom("", "(?i)"), leads, rests)
    .map(([flag, lead, rest]) => `${flag}^${lead}${rest}`);
  const others = fc.constantFrom("ba", "B", "/$", "^[^B]*$", "(?i)^/a.*b$");
  const tests = fc.array(fc.tuple(fc.oneof(led, led, others), fc.boolean()), { minLength: 2, maxLength: 3 });
  const subjects = ["/a", "/abab", "/ABAB", "/aBab", "/abba", "/c"].flatMap((start) =>
    ["", "/", "a", "/a", "/b", "/B", "/ba", "/ab/"].map((end) => start + end),
  );
  fc.assert(
    fc.property(tests, (chosen) => {
      const languages = new Languages();
      const both = languages.and(
        ...chosen.map(([source, holds]) => {
          const { over } = languages.matching(regex(source));
          return holds ? over : languages.not(over);
        }),
      );
      const members = subjects.filter((subject) =>
        chosen.every(([source, holds]) => matches(regex(source), subject) === holds),
      );
      expect(subjects.filter((subject) => languages.has(both, subject))).toEqual(members);
      if (members.length > 0) expect(languages.isEmpty(both)).toBe(false);
    }),
    { ...SEEDED, numRuns: 1500 },
  );
});
