import {
  all,
  allOf,
  ALWAYS,
  any,
  conjuncts,
  constantOf,
  exactly,
  fact,
  fixedPrefix,
  literal,
  matches,
  not,
  regex,
  sequence,
  START,
  type Case,
  type Condition,
  type Prover,
  type Rewrite,
  type Setting,
} from "../../../src/built-in.js";

/** A fallback as a location has it: for a whole folder, with whatever else it asks left to a named location. */
export interface Fallback {
  readonly to: Rewrite;
  /** The rule's own tests of the path. */
  readonly tests: Condition;
  /** Whether `try_files` alone is enough to decide that it applies. */
  readonly isCertain: boolean;
}

const atOrBelow = (name: string): Condition =>
  matches(fact("path"), sequence(START, literal(name), regex("(?:/|$)")));

/** Whether a test takes just a folder's bare name and all in it, as a rule set's exception for a subfolder does. */
function takesNameAndBelow(prover: Prover, test: Condition): boolean {
  const name = test.kind === "matches" ? fixedPrefix(test.pattern) : "";
  return (
    name.length > 1 &&
    !/\.\w+$/.test(name) &&
    prover.implies(atOrBelow(name), test) &&
    prover.implies(test, atOrBelow(name))
  );
}

export function fallbacksByFolder(
  prover: Prover,
  setting: Setting<Rewrite | null>,
): Setting<Fallback | null> {
  return setting.flatMap((entry, at): Case<Fallback | null>[] => {
    const { when, value: to } = entry;
    if (to?.then !== "serve") return [{ ...entry, value: to && { to, tests: ALWAYS, isCertain: true } }];
    const isFree = (region: Condition): boolean =>
      !setting.slice(at + 1).some((later) => later.value && prover.canHold(all(region, later.when)));
    const parts = conjuncts(when);
    const prefixes = parts.map((part) =>
      part.kind === "matches" ? fixedPrefix(part.pattern).replace(/[^/]*$/, "") : "",
    );
    const folder = prefixes.reduce(
      (longest, prefix) => (prefix.length > longest.length ? prefix : longest),
      "/",
    );
    const region = folder === "/" ? ALWAYS : matches(fact("path"), sequence(START, literal(folder)));
    if (!isFree(region)) return [{ ...entry, value: { to, tests: when, isCertain: true } }];

    const exceptions = parts.flatMap((part) =>
      part.kind === "not" && takesNameAndBelow(prover, part.test) ? [part.test] : [],
    );
    const tests = allOf(parts.filter((part) => part.kind !== "not" || !exceptions.includes(part.test)));
    // The script and its folder are there, or the site would not work at all.
    const script = constantOf(to.path) ?? "";
    const existing = any(
      atOrBelow(script),
      ...(script.startsWith(folder) ? [matches(fact("path"), exactly(folder))] : []),
    );
    const isCertain = prover.implies(all(region, not(existing)), tests);
    return [
      ...exceptions.map((test) => ({ when: test, value: null })),
      { ...entry, when: region, value: { to, tests, isCertain } },
    ];
  });
}
