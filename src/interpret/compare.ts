import ipaddr from "ipaddr.js";
import type { Test } from "../flow/condition.js";

const leadingInteger = (bytes: string): bigint => BigInt(/^\s*([+-]?\d+)/.exec(bytes)?.[1] ?? 0);

export function isLess(left: string, right: string, order: (Test & { kind: "less" })["order"]): boolean {
  if (order === "integer") return leadingInteger(left) < leadingInteger(right);
  return order === "length-first" && left.length !== right.length ? left.length < right.length : left < right;
}

export function isInNetwork(address: string, networks: readonly string[]): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  return networks.some((network) => {
    const [start, length] = ipaddr.parseCIDR(network);
    return start.kind() === parsed.kind() && parsed.match(start, length);
  });
}
