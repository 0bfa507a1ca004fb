import type { Pattern } from "../../src/built-in.js";

export const ALL_BYTES = (1n << 256n) - 1n;

export const isAnyByte = (part: Pattern): boolean => part.kind === "set" && part.members === ALL_BYTES;

/** The members of a pattern's set, with one character for each byte. */
export const bytesIn = (members: bigint): string[] =>
  Array.from({ length: 256 }, (_, byte) => byte)
    .filter((byte) => (members >> BigInt(byte)) & 1n)
    .map((byte) => String.fromCharCode(byte));
