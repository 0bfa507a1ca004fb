import fc from "fast-check";
import { matchPattern } from "../../src/regex/match-pattern.js";
import { parsePattern } from "../../src/regex/pcre/parse-pattern.js";
import { printPcre } from "../../src/regex/pcre/print-pattern.js";

export const SEEDED = { seed: 20_240, numRuns: 300 };

const joined = (part, separator, minLength, maxLength) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));

function sources({ atoms, assertions, openings, quantifiers }) {
  const quantified = (atom, choices) =>
    fc.tuple(atom, fc.constantFrom("", "", "", "", "", ...choices)).map((parts) => parts.join(""));
  const options = (depth) => {
    const items = [
      { weight: 6, arbitrary: quantified(fc.constantFrom(...atoms), QUANTIFIERS) },
      { weight: 2, arbitrary: fc.constantFrom(...assertions) },
    ];
    if (depth > 0) {
      const group = fc
        .tuple(fc.constantFrom(...openings), options(depth - 1))
        .map(([open, body]) => `${open}${body})`);
      items.push({ weight: 3, arbitrary: quantified(group, quantifiers) });
    }
    const option = joined(fc.oneof(...items), "", 0, 3);
    return fc.oneof({ weight: 2, arbitrary: option }, { weight: 1, arbitrary: joined(option, "|", 2, 3) });
  };
  return fc
    .tuple(fc.constantFrom("", "^"), options(2), fc.constantFrom("", "$"))
    .map((parts) => parts.join(""));
}

const QUANTIFIERS = ["*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}"];
const ATOMS = ["a", "a", "b", "A", "/", "/", ".", ".", "\\.", "[ab]", "[^a]", "[^/]", "\\w", "ab"];
const LOOKBEHINDS = ["(?<=a)", "(?<!/)", "(?<!a/|b)", "(?<=^.)"];

/** Syntax that means the same to JavaScript, which has its own rules for repeated groups. */
export const commonSources = sources({
  atoms: ATOMS,
  assertions: ["^", "$", "\\b", "\\B", ...LOOKBEHINDS],
  openings: ["(", "(?:", "(?=", "(?!"],
  quantifiers: [],
});

const parsed = (arbitrary) =>
  fc
    .tuple(arbitrary, fc.boolean())
    .map(([source, ignoreCase]) => ({ source, ignoreCase, ...parsePattern(source, ignoreCase) }))
    .filter((result) => "pattern" in result)
    // Failures should show the source, not the tree.
    .map((result) => ({
      ...result,
      [fc.toStringMethod]: () => `/${result.source}/${result.ignoreCase ? "i" : ""}`,
    }));

export const patterns = parsed(
  sources({
    atoms: [...ATOMS, "\\1", "(?:^|/)", "(.*)", "(?:.*/)"],
    assertions: ["^", "^", "$", "$", "\\b", "(?i)", "(?-i)", ...LOOKBEHINDS],
    openings: ["(", "(", "(?:", "(?:", "(?=", "(?!", "(?>", "(?i:", "(?-i:"],
    quantifiers: [...QUANTIFIERS, "*+"],
  }),
);

/** Patterns whose language can be told exactly. */
export const regularPatterns = parsed(
  sources({
    atoms: ATOMS,
    assertions: ["^", "$"],
    openings: ["(", "(?=", "(?!", "(?i:"],
    quantifiers: ["?"],
  }),
);

function stringsUpTo(length) {
  if (length === 0) return [""];
  const shorter = stringsUpTo(length - 1);
  return ["", ...[..."abA/."].flatMap((first) => shorter.map((rest) => first + rest))];
}

export const SUBJECTS = [...stringsUpTo(3), "abab", "a/ab", "ab/a", "aa.b", "a/b/a", "ab/ab/", "b/aa/.a"];

/** What follows a folder's prefix in a normalised path. */
export const RELATIVE_PATHS = SUBJECTS.filter((subject) => !/^\/|\/\//.test(subject));

export function matches(pattern, subject) {
  const result = matchPattern(pattern, subject);
  fc.pre(result !== "gave-up");
  return result !== "no-match";
}

export const printed = (pattern) => printPcre(pattern).source;
