import fc from "fast-check";
import { allPatterns, anyPattern } from "../../src/regex/combine-patterns.js";
import { groupIndexes } from "../../src/regex/inspect-pattern.js";
import { matchPattern } from "../../src/regex/match-pattern.js";
import { regex } from "../../src/regex/pcre/parse-pattern.js";
import { SEEDED, SUBJECTS, matches, patterns, printed } from "./arbitraries.js";

const r = String.raw;
const lists = (maxLength) => fc.array(patterns, { maxLength });
const trees = (list) => list.map(({ pattern }) => pattern);

test.each([
  [["^/(.*)$"], ["^/users/"], "^(?!/users/)/(.*)$"],
  [["(a)"], [], "(a)"],
  [[], ["(?:^|){1,2}x$"], "^(?!(?:.*)?x$)"],
  [[], ["x$"], "^(?!.*x$)"],
  [[r`(a)\1`, r`(b)\1`], [], r`^(?=.*(a)\1).*?(b)\2`],
])("all of %j and none of %j is %s", (required, forbidden, expected) => {
  expect(printed(allPatterns(required.map(regex), forbidden.map(regex)))).toBe(expected);
});

test.each([
  [["^/d/(about)$", "^/d/admin$"], "^/d/(?:about|admin)$"],
  [["(?i)^/a", "(?i)^/b"], "(?i)^/(?:a|b)"],
  [["^/a$", "^/a/b$"], "^/a(?:/b)?$"],
  [["a$", "b$", "a$"], "(?:a|b)$"],
  [["^/é", "^/è"], "^/(?:é|è)"],
  [["a", ".*"], ""],
])("any of %j is %s", (sources, expected) => {
  expect(printed(anyPattern(sources.map(regex)))).toBe(expected);
});

test("allPatterns agrees with its parts, and captures as the last required one does", () => {
  fc.assert(
    fc.property(lists(2), lists(2), (requiredList, forbiddenList) => {
      const [required, forbidden] = [trees(requiredList), trees(forbiddenList)];
      const combined = allPatterns(required, forbidden);
      const expected = SUBJECTS.filter(
        (subject) =>
          required.every((one) => matches(one, subject)) && !forbidden.some((one) => matches(one, subject)),
      );
      expect(SUBJECTS.filter((subject) => matches(combined, subject))).toEqual(expected);
      const main = required.at(-1) ?? regex("");
      const captures = (pattern) =>
        expected.map((subject) =>
          groupIndexes(main).map((index) => matchPattern(pattern, subject)[index] ?? ""),
        );
      expect(captures(combined)).toEqual(captures(main));
    }),
    SEEDED,
  );
});

test("anyPattern agrees with its parts", () => {
  fc.assert(
    fc.property(lists(3), (list) => {
      const combined = anyPattern(trees(list));
      expect(SUBJECTS.filter((subject) => matches(combined, subject))).toEqual(
        SUBJECTS.filter((subject) => trees(list).some((one) => matches(one, subject))),
      );
    }),
    SEEDED,
  );
});
