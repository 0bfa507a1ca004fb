import type { Test } from "../condition.js";

const leadingInteger = (bytes: string): bigint => BigInt(/^\s*([+-]?\d+)/.exec(bytes)?.[1] ?? 0);

export function isLess(left: string, right: string, order: (Test & { kind: "less" })["order"]): boolean {
  if (order === "integer") return leadingInteger(left) < leadingInteger(right);
  return order === "length-first" && left.length !== right.length ? left.length < right.length : left < right;
}
