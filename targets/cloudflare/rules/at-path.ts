import {
  asMatch,
  conjuncts,
  constantOf,
  fixedPrefix,
  fixedStrings,
  foldTest,
  fromBytes,
  isFact,
  matchPattern,
  readByCondition,
  text,
  toBytes,
  transformCondition,
  type Condition,
  type Part,
  type Text,
  type Transform,
} from "../../../src/built-in.js";
import { binderOf, type Match } from "./captures.js";

const MOST_PATHS = 64;

const pathMatchesOf = (when: Condition): Match[] =>
  conjuncts(when).flatMap((part) => {
    const match = part.kind === "matches" || part.kind === "equals" ? asMatch(part) : undefined;
    return match && isFact(match.subject, "path") ? [match] : [];
  });

/** What every path starts with when the condition holds. */
export const prefixOf = (when: Condition): string =>
  pathMatchesOf(when).reduce((longest, { pattern }) => {
    const prefix = fixedPrefix(pattern);
    return prefix.length > longest.length ? prefix : longest;
  }, "");

/** The paths for which the condition can hold, when they can be listed. */
export function listedPaths(when: Condition): string[] | undefined {
  const lists = pathMatchesOf(when).map(({ pattern }) => fixedStrings(pattern, MOST_PATHS));
  return lists.find((list) => list && !list.ignoreCase)?.strings;
}

/** The paths that are likely to find an entry in the tables that these parts read. */
export function tabledPaths(when: Condition, parts: readonly Part[]): string[] | undefined {
  const entry = [...parts, ...readByCondition(when)].find((part) => part.kind === "entry");
  if (!entry) return undefined;
  const prefix = prefixOf(when) || "/";
  return [...entry.table.entries.keys()].map((key) => (key.startsWith(prefix) ? key : prefix + key));
}

/** Works out all that follows from the path, in a condition and in the texts that go with it. */
export function atPath(path: string, when: Condition): Transform {
  const part = (read: Part): Text | undefined => {
    if (isFact([read], "path")) return text(path);
    if (read.kind === "entry") {
      const key = constantOf(read.key);
      const values = key === undefined ? undefined : (read.table.entries.get(key) ?? [""]);
      return values?.length === 1 ? text(...values) : undefined;
    }
    const match = read.kind === "capture" ? binderOf(when, read.match) : undefined;
    if (read.kind !== "capture" || !match || !isFact(match.subject, "path")) return undefined;
    const found = matchPattern(match.pattern, toBytes(path));
    return typeof found === "string" ? undefined : text(fromBytes(found[read.group] ?? ""));
  };
  return { part, test: (test) => foldTest(test.kind === "matches" ? { ...test, binds: undefined } : test) };
}

export const conditionAt = (path: string, when: Condition): Condition =>
  transformCondition(when, atPath(path, when));
