import fc from "fast-check";
import { matchPattern } from "../../src/regex/match-pattern.js";
import { parsePattern, regex } from "../../src/regex/pcre/parse-pattern.js";
import { SEEDED, SUBJECTS, commonSources } from "./arbitraries.js";

test.each([
  ["(?:(a)|b)*", "ab", ["ab", "a"]],
  ["(a*)*", "aa", ["aa", ""]],
  ["(a)?\\1b", "b", "no-match"],
  ["(?i)(a)\\1", "aA", ["aA", "a"]],
  ["(a)|(b)", "b", ["b", "", "b"]],
  ["(?:ab)+?", "abab", ["ab"]],
])("%s on %s follows PCRE", (source, subject, expected) => {
  expect(matchPattern(regex(source), subject)).toEqual(expected);
});

test("agrees with JavaScript on the syntax that they share", () => {
  fc.assert(
    fc.property(commonSources, fc.boolean(), (source, ignoreCase) => {
      const { pattern } = parsePattern(source, ignoreCase);
      const reference = new RegExp(source, ignoreCase ? "si" : "s");
      // Groups in a branch that can never match are dropped, so unset groups at the end are not compared.
      const shown = (groups) => (Array.isArray(groups) ? groups.join().replace(/,+$/, "") : "no-match");
      expect(SUBJECTS.map((subject) => shown(matchPattern(pattern, subject)))).toEqual(
        SUBJECTS.map((subject) => shown(reference.exec(subject))),
      );
    }),
    SEEDED,
  );
});

test("long subjects do not overflow the stack", () => {
  const subject = "ab".repeat(4096);
  expect(matchPattern(regex("^(a|b)*$"), subject)).toEqual([subject, "b"]);
  expect(matchPattern(regex("(.*)x"), subject)).toBe("no-match");
});

test("gives up on runaway backtracking", () => {
  expect(matchPattern(regex("^(a+)+$"), `${"a".repeat(60)}b`)).toBe("gave-up");
});
