import type { Pattern } from "./pattern.js";

/** Sets of bytes, as in `Pattern`: bit N stands for byte N. */

const BITS: readonly bigint[] = Array.from({ length: 256 }, (_, byte) => 1n << BigInt(byte));

export const bitOf = (byte: number): bigint => BITS[byte] ?? 0n;
export const hasByte = (members: bigint, byte: number): boolean => (members & bitOf(byte)) !== 0n;
export const byteRange = (from: number, to: number): bigint => (bitOf(to) << 1n) - bitOf(from);

/** Takes the two ends of each range. */
export function ranges(...pairs: readonly string[]): bigint {
  return pairs.reduce((all, pair) => all | byteRange(pair.charCodeAt(0), pair.charCodeAt(1)), 0n);
}

export function setOf(bytes: string): bigint {
  let members = 0n;
  for (let at = 0; at < bytes.length; at++) members |= bitOf(bytes.charCodeAt(at));
  return members;
}

export const ALL_BYTES = byteRange(0, 255);
export const SLASH = setOf("/");
export const UPPER = ranges("AZ");
export const LOWER = ranges("az");
export const DIGITS = ranges("09");
export const WORD = UPPER | LOWER | DIGITS | setOf("_");
export const SPACE = setOf("\t\n\v\f\r ");

export const complement = (members: bigint): bigint => ALL_BYTES ^ members;

/** Adds the other case of each letter. */
export function foldCase(members: bigint): bigint {
  return members | ((members & UPPER) << 32n) | ((members & LOWER) >> 32n);
}

/** The set must not be empty. */
export function highestByte(members: bigint): number {
  const digits = members.toString(16);
  return digits.length * 4 + 27 - Math.clz32(parseInt(digits.charAt(0), 16));
}

/** In rising order. */
export function bytesIn(members: bigint): number[] {
  const digits = members.toString(2);
  const bytes: number[] = [];
  for (let byte = 0; byte < digits.length; byte++) {
    if (digits[digits.length - 1 - byte] === "1") bytes.push(byte);
  }
  return bytes;
}

export const setKey = (members: bigint): string => (members === ALL_BYTES ? "." : members.toString(32));

export const isAnyByte = (part: Pattern): boolean => part.kind === "set" && part.members === ALL_BYTES;
