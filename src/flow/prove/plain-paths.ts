import { allOf, conjuncts, type Condition, type Test } from "../condition.js";
import { conditionReads, isAnyFact } from "../inspect.js";
import { isFact } from "../text.js";
import { foldedLead } from "../../regex/inspect-pattern.js";
import { matchPattern } from "../../regex/match-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import { isEnd, isStart, itemsOf } from "../../regex/walk-pattern.js";

/* Long configs are made of paths that are spelt out. These answer for them without building a language. */

export const isPathTest = (condition: Condition): condition is Test & { kind: "matches" } =>
  condition.kind === "matches" && isFact(condition.subject, "path");

/** Bytes that the path, in lower case, must start with. */
export function pathLead(condition: Condition): string {
  const test = conjuncts(condition).find(isPathTest);
  return test ? foldedLead(test.pattern) : "";
}

/** A lone test for some paths below the root. */
export function picksPaths(condition: Condition): boolean {
  const lead = isPathTest(condition) ? foldedLead(condition.pattern) : "";
  return lead.length > 1 && lead.startsWith("/") && !lead.includes("//");
}

const bearsOnPath = isAnyFact("path", "fileName");

/** Leaves out a plain test of the path that no other test bears on: it can go either way, whatever they do. */
export function withoutLonePath(condition: Condition): Condition {
  const parts = conjuncts(condition);
  const readers = parts.filter((part) => conditionReads(part, bearsOnPath));
  const lone = readers.length === 1 ? readers[0] : undefined;
  if (!lone || !picksPaths(lone.kind === "not" ? lone.test : lone)) return condition;
  return allOf(parts.filter((part) => part !== lone));
}

function onlySubject(pattern: Pattern): string | undefined {
  const items = itemsOf(pattern);
  const middle = items[1];
  return isStart(items[0]) && middle?.kind === "bytes" && isEnd(items[2]) ? middle.bytes : undefined;
}

/** Whether it plainly asks for two different paths at once. */
export function pathsClash(condition: Condition): boolean {
  const tests = conjuncts(condition).filter(isPathTest);
  if (tests.length < 2) return false;
  let longest = "";
  let only: string | undefined;
  for (const { pattern } of tests) {
    const lead = foldedLead(pattern);
    if (lead.startsWith(longest)) longest = lead;
    else if (!longest.startsWith(lead)) return true;
    only ??= onlySubject(pattern);
  }
  return (
    only !== undefined &&
    tests.some(({ pattern }) => onlySubject(pattern) !== only && matchPattern(pattern, only) === "no-match")
  );
}
