import fc from "fast-check";
import { matchPattern } from "../../src/regex/match-pattern.js";
import { regex } from "../../src/regex/pcre/parse-pattern.js";
import { forSegment } from "../../src/regex/for-segment.js";
import { underPrefix } from "../../src/regex/under-prefix.js";
import { withoutCaptures } from "../../src/regex/without-captures.js";
import { RELATIVE_PATHS, SEEDED, SUBJECTS, matches, patterns, printed } from "./arbitraries.js";

const r = String.raw;
const groupSets = fc.constantFrom([], [], [0], [1], [2], [0, 1, 2]);

function captures(pattern, subject, groups) {
  const result = matchPattern(pattern, subject);
  fc.pre(result !== "gave-up");
  return [subject, result === "no-match" ? result : groups.map((index) => result[index] ?? "")];
}

describe("underPrefix", () => {
  test.each([
    ["^foo$", "/", [], "^/foo$"],
    ["^/?foo", "/", [], "^/foo"],
    ["^/(.*)", "/", [1], r`[^\s\S]`],
    ["(.*)", "/", [1], "^/(.*)"],
    [".", "/", [], "^/."],
    [".", "/", [1], "^/."],
    ["^", "/", [], "^/"],
    [".*", "/", [], "^/"],
    ["^.*$", "/", [0], "^/(.*)$"],
    [r`\.png$`, "/", [], r`\.png$`],
    [r`\.png$`, "/d/", [], r`^/d/.*\.png$`],
    [r`(\w+)\.png$`, "/d/", [1], r`^/d/.*?(\w+)\.png$`],
    [r`^(.+)\.php$`, "/", [], r`^/.+\.php$`],
    [r`(^|/)\.`, "/", [], r`/\.`],
    [r`(^|/)\.`, "/d/", [], r`^/d/(?:.*/)?\.`],
    [r`^(.*/)?\.git`, "/", [], r`/\.git`],
    ["^a|^b", "/", [], "^/(?:a|b)"],
    ["^a$|^b$", "/", [], "^/(?:a|b)$"],
    ["(?i)^foo$", "/d/", [], "^/d/(?i)foo$"],
    ["(?<!d/)x", "/d/", [], "^/d/.*(?<!.{3}d/)x"],
  ])("%s under %s using %j is %s", (source, prefix, used, expected) => {
    expect(printed(underPrefix(regex(source), prefix, new Set(used)).pattern)).toBe(expected);
  });

  test("the whole match takes a number that no template uses", () => {
    expect(underPrefix(regex("(a)"), "/", new Set([0, 2])).wholeMatch).toBe(3);
  });

  test("matches and captures as the original does on the rest of the path", () => {
    fc.assert(
      fc.property(patterns, fc.constantFrom("/", "/a/"), groupSets, ({ pattern }, prefix, used) => {
        const rebased = underPrefix(pattern, prefix, new Set(used));
        const moved = used.map((index) => (index === 0 ? rebased.wholeMatch : index));
        expect(
          RELATIVE_PATHS.map((rest) => [rest, captures(rebased.pattern, prefix + rest, moved)[1]]),
        ).toEqual(RELATIVE_PATHS.map((rest) => captures(pattern, rest, used)));
        if (prefix !== "/")
          expect(RELATIVE_PATHS.filter((rest) => matches(rebased.pattern, `/A/${rest}`))).toEqual([]);
      }),
      SEEDED,
    );
  });
});

describe("forSegment", () => {
  test.each([
    [r`\.ini$`, r`\.ini$`, r`\.ini(?:/|$)`],
    [r`^\.ht`, r`/\.ht[^/]*$`, r`/\.ht`],
    [r`^a\.php$`, r`/a\.php$`, r`/a\.php(?:/|$)`],
    [r`.+\.php$`, r`[^/]\.php$`, r`[^/]\.php(?:/|$)`],
    [r`(^#.*#|~)$`, r`(?:/#[^/]*#|~)$`, r`(?:/#[^/]*#|~)(?:/|$)`],
    [r`^(?!.*x)[^.]+$`, r`/(?![^/]*x)[^./]+$`, r`/(?![^/]*x)[^./]+(?:/|$)`],
  ])("%s is %s for the last segment and %s for any", (source, last, any) => {
    expect(printed(forSegment(regex(source), "last"))).toBe(last);
    expect(printed(forSegment(regex(source), "any"))).toBe(any);
  });

  test("matches the paths with such a segment", () => {
    const paths = RELATIVE_PATHS.map((rest) => `/${rest}`);
    fc.assert(
      fc.property(patterns, fc.constantFrom("last", "any"), ({ pattern }, where) => {
        const forPath = forSegment(pattern, where);
        const segments = (path) => path.split("/").slice(where === "last" ? -1 : 1);
        expect(paths.filter((path) => matches(forPath, path))).toEqual(
          paths.filter((path) => segments(path).some((name) => matches(pattern, name))),
        );
      }),
      SEEDED,
    );
  });
});

describe("withoutCaptures", () => {
  test.each([
    ["^.*x", [], "x"],
    ["x(.*)$", [], "x"],
    ["^.*$", [], ""],
    ["^(a|b)(c).*", [2], "^(?:a|b)(c).*"],
    [r`(a)(b)\2`, [], r`a(b)\1`],
  ])("%s keeping %j is %s", (source, keep, expected) => {
    expect(printed(withoutCaptures(regex(source), new Set(keep)))).toBe(expected);
  });

  test("keeps the verdict and the captures asked for", () => {
    fc.assert(
      fc.property(patterns, groupSets, ({ pattern }, keep) => {
        const bare = withoutCaptures(pattern, new Set(keep));
        expect(SUBJECTS.map((subject) => captures(bare, subject, keep))).toEqual(
          SUBJECTS.map((subject) => captures(pattern, subject, keep)),
        );
      }),
      SEEDED,
    );
  });
});
