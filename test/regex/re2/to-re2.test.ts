import fc from "fast-check";
import { RE2JS } from "re2js";
import { matches } from "../../../src/flow/condition.js";
import { requestHeader, text, variable } from "../../../src/flow/text.js";
import { forSegment } from "../../../src/regex/for-segment.js";
import { matchPattern } from "../../../src/regex/match-pattern.js";
import { regex } from "../../../src/regex/pcre/parse-pattern.js";
import { Prover } from "../../../src/flow/prove/prover.js";
import { fitsRe2, printRe2 } from "../../../src/regex/re2/print-re2.js";
import { inRe2 } from "../../../src/flow/reduce/tests/to-re2.js";
import { SEEDED, SUBJECTS, patterns } from "../arbitraries.js";

const translate = (pattern, used = [], subject = variable("subject")) =>
  inRe2(matches(subject, pattern, "m"), new Set(used), new Prover());

function show(condition) {
  if (condition.kind === "matches") return printRe2(condition.pattern).source;
  if (condition.kind === "not") return `not ${show(condition.test)}`;
  return condition.of
    ? condition.of.map(show).join(condition.kind === "all" ? " and " : " or ")
    : condition.kind;
}

/** A function that runs the condition with a real RE2, and fills in what it captures. */
function compile(condition) {
  if (condition.kind === "constant") return () => condition.holds;
  if (condition.kind === "equals") {
    const read = ([{ match, group }], captures) =>
      condition.ignoreCase ? captures[match](group).toLowerCase() : captures[match](group);
    return (_, captures) => read(condition.left, captures) === read(condition.right, captures);
  }
  if (condition.kind === "matches") {
    const { source, numberOf } = printRe2(condition.pattern);
    const compiled = RE2JS.compile(source);
    return (subject, captures) => {
      const matcher = compiled.matcher(subject);
      if (!matcher.find()) return false;
      captures[condition.binds] = (index) =>
        index === 0 || numberOf.has(index) ? (matcher.group(numberOf.get(index) ?? 0) ?? "") : "";
      return true;
    };
  }
  const parts = (condition.of ?? [condition.test]).map(compile);
  if (condition.kind === "not") return (...input) => !parts[0](...input);
  return (...input) => parts[condition.kind === "all" ? "every" : "some"]((part) => part(...input));
}

function expectSame(pattern, used, condition, subjects) {
  const holds = compile(condition);
  const differing = subjects.filter((subject) => {
    const found = matchPattern(pattern, subject);
    const captures = {};
    if (found === "gave-up") return false;
    if (!holds(subject, captures)) return found !== "no-match";
    return found === "no-match" || used.some((index) => captures.m(index) !== (found[index] ?? ""));
  });
  expect(differing).toEqual([]);
}

test.each([
  ["^/(?!api/)(.*)", [1], "not ^/api/ and (?s)^/(.*)"],
  ["^/([^/]+)/((?!edit).*)", [2], "not ^/[^/]+/edit and (?s)^/[^/]+/(.*)"],
  ["(?<!robots)\\.txt$", [], "not robots\\.txt$ and \\.txt$"],
  ["^((?!x+y).)*$", [], "not xy"],
  ["^a|^(?!b)c?$", [], "^a or not ^b and ^c?$"],
  ["/\\.(?!wk)", [], "/\\.(?:$|[^w]|w(?:$|[^k]))"],
  ["/\\.(?!wk)[^/]*$", [], "not /\\.wk[^/]*$ and /\\.[^/]*$"],
  ["(?<!a)(b+)", [1], "(?:^|[^a])(b+)"],
  ["^(\\d++)/(?>a|bc)d", [1], "^(\\d+)/(?:a|bc)d"],
  ["^((?:(?!/).)*)", [1], "^([^/]*)"],
])("%s keeping %j is %s", (source, used, expected) => {
  expect(show(translate(regex(source), used))).toBe(expected);
});

test.each([
  ["^((?!ab).)*b/", []],
  ["a(?!b/)[ab]+/", []],
  ["(?<!ab)/", []],
  ["a*+[ab]", []],
  ["a\\Z", []],
  ["/(?!ab)(.*)", [1]],
  ["^([ab]*)/\\1$", [1]],
])("%s keeping %j has an exact form", (source, used) => {
  expectSame(regex(source), used, translate(regex(source), used), [...SUBJECTS, "a\n", "ab/ab", "abb/"]);
});

test.each([
  ["(.*)/(?!a)(.*)/", [1, 2]],
  ["^(.+)\\1$", []],
  ["^(a*)*$", [1]],
  ["^([^@]*)@@https?://\\1/", []],
])("%s keeping %j has none", (source, used) => {
  expect(translate(regex(source), used)).toBeUndefined();
});

test.each(["", "(?i)"])("a referrer is compared with the host, which has no slash %s", (flag) => {
  const pattern = regex(`${flag}^([^@]*)@@https?://\\1/.*`);
  const condition = translate(pattern, [], text(requestHeader("host"), "@@", requestHeader("referer")));
  const referrers = ["", "http://a.b/", "https://A.b/c", "http://a.b", "http://a.b.c/", "x@@http://a.b/"];
  const subjects = ["a.b", "", "a@b"].flatMap((host) => referrers.map((referrer) => `${host}@@${referrer}`));
  expectSame(pattern, [], condition, subjects);
});

test.each([
  ["whether it matches", (pattern) => pattern, [], 0.6],
  ["a group", (pattern) => pattern, [1], 0.05],
  ["the whole match", (pattern) => pattern, [0, 2], 0.05],
  ["a name in a path", (pattern) => forSegment(pattern, "last"), [], 0.6],
])("a translation keeps %s", (_, change, used, share) => {
  let translated = 0;
  fc.assert(
    fc.property(
      patterns.filter(({ pattern }) => !fitsRe2(change(pattern))),
      ({ pattern }) => {
        const condition = translate(change(pattern), used);
        if (!condition) return;
        translated++;
        expectSame(change(pattern), used, condition, SUBJECTS);
      },
    ),
    SEEDED,
  );
  expect(translated).toBeGreaterThan(share * SEEDED.numRuns);
});

test("a pattern that fits already captures the same in RE2", () => {
  fc.assert(
    fc.property(
      patterns.filter(({ pattern }) => fitsRe2(pattern)),
      ({ pattern }) => {
        const condition = translate(pattern, [0, 1, 2]);
        fc.pre(condition !== undefined);
        expectSame(pattern, [0, 1, 2], condition, SUBJECTS);
      },
    ),
    SEEDED,
  );
});
