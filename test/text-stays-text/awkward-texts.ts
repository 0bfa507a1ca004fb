import fc from "fast-check";

/** What is syntax to one target or another. To keep the tests quick, the milder signs share a text. */
const SIGNS = [
  ...[";", "{", "}", "$", '"', "'", "\\", "`", "\\n", "\\\\", "%{", "${", "{env.HOME}", "{$HOME}"],
  ...["# ", "{path}{}$uri", "</script>?>*/", "<<A|=*é"],
];

const mixed = fc
  .array(fc.constantFrom(...SIGNS, "x"), { minLength: 2, maxLength: 4 })
  .map((signs) => signs.join(""));

/** Each sign inside a word, the worst at a word's ends, and some seeded mixtures. */
export const AWKWARD_TEXTS = [
  ...new Set([
    ...SIGNS.map((sign) => `a${sign}b`),
    ...["{", "}", "#a", "`a", "a\\", "a`\\"],
    ...fc.sample(mixed, { seed: 8, numRuns: 3 }).map((text) => text.trim()),
  ]),
];

/** One argument of an Apache directive. */
export const quoted = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;
