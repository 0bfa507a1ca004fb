import type { Span } from "../diagnostics/diagnostic.js";
import { compact } from "../lists.js";
import type { Pattern } from "../regex/pattern.js";
import type { Condition, DiskTest, Test, Text } from "./terms.js";

export type { Case, Condition, DiskTest, Origin, Test } from "./terms.js";

export const ALWAYS: Condition = { kind: "constant", holds: true };
export const NEVER: Condition = { kind: "constant", holds: false };

export const constant = (holds: boolean): Condition => (holds ? ALWAYS : NEVER);
export const isAlways = (condition: Condition): boolean => condition.kind === "constant" && condition.holds;
export const isNever = (condition: Condition): boolean => condition.kind === "constant" && !condition.holds;

/** A condition that always holds, and still lets the first of these alternatives that matches give its captures. */
function alwaysAfter(options: readonly Condition[]): Condition {
  const last = options.findLastIndex((option) => option.kind === "matches" && option.binds !== undefined);
  const binder = options[last];
  if (binder?.kind !== "matches") return ALWAYS;
  return { kind: "any", of: [...options.slice(0, last + 1), not({ ...binder, binds: undefined })] };
}

function join(kind: "all" | "any", conditions: readonly Condition[]): Condition {
  const neutral = kind === "all";
  const of: Condition[] = [];
  for (const condition of conditions) {
    if (condition.kind === "constant") {
      if (condition.holds !== neutral) return neutral ? condition : alwaysAfter(of);
    } else if (condition.kind === kind) for (const inner of condition.of) of.push(inner);
    else of.push(condition);
  }
  return of.length > 1 ? { kind, of: compact(of) } : (of[0] ?? constant(neutral));
}

export const allOf = (conditions: readonly Condition[]): Condition => join("all", conditions);
export const anyOf = (conditions: readonly Condition[]): Condition => join("any", conditions);
export const all = (...conditions: readonly Condition[]): Condition => allOf(conditions);
export const any = (...conditions: readonly Condition[]): Condition => anyOf(conditions);

export function not(condition: Condition): Condition {
  switch (condition.kind) {
    case "constant":
      return constant(!condition.holds);
    case "not":
      return condition.test;
    case "all":
      return anyOf(condition.of.map(not));
    case "any":
      return allOf(condition.of.map(not));
    default:
      return { kind: "not", test: condition };
  }
}

export const matches = (subject: Text, pattern: Pattern, binds?: string, span?: Span): Test => ({
  kind: "matches",
  subject,
  pattern,
  binds,
  span,
});
export const equals = (left: Text, right: Text): Test => ({ kind: "equals", left, right });
export const onDisk = (test: DiskTest, filePath: Text): Test => ({ kind: "onDisk", test, filePath });
export const isEmpty = (value: Text): Condition => equals(value, []);
export const isSet = (value: Text): Condition => not(isEmpty(value));

/** The conditions that must all hold for this one to hold. */
export function conjuncts(condition: Condition): readonly Condition[] {
  if (condition.kind === "all") return condition.of;
  return isAlways(condition) ? [] : [condition];
}

/** The conditions of which one must hold for this one to hold. */
export function disjuncts(condition: Condition): readonly Condition[] {
  if (condition.kind === "any") return condition.of;
  return isNever(condition) ? [] : [condition];
}
