import { ALL_BYTES, SLASH, bitOf, foldCase } from "./byte-set.js";
import type { Pattern } from "./pattern.js";
import { contains, literalOf } from "./walk-pattern.js";

/** No match consumes fewer bytes. */
export function minLength(pattern: Pattern): number {
  switch (pattern.kind) {
    case "bytes":
      return pattern.bytes.length;
    case "set":
      return 1;
    case "sequence":
      return pattern.items.reduce((sum, item) => sum + minLength(item), 0);
    case "alternatives":
      return pattern.options.reduce((least, option) => Math.min(least, minLength(option)), Infinity);
    case "repeat":
      return pattern.min === 0 ? 0 : pattern.min * minLength(pattern.body);
    case "look":
    case "anchor":
    case "backreference":
      return 0;
    default:
      return minLength(pattern.body);
  }
}

/** No match consumes more bytes. */
export function maxLength(pattern: Pattern): number {
  switch (pattern.kind) {
    case "bytes":
      return pattern.bytes.length;
    case "set":
      return 1;
    case "sequence":
      return pattern.items.reduce((sum, item) => sum + maxLength(item), 0);
    case "alternatives":
      return pattern.options.reduce((most, option) => Math.max(most, maxLength(option)), 0);
    case "repeat": {
      const each = maxLength(pattern.body);
      return each === 0 || pattern.max === 0 ? 0 : each * pattern.max;
    }
    case "look":
    case "anchor":
      return 0;
    case "backreference":
      return Infinity;
    default:
      return maxLength(pattern.body);
  }
}

/** Includes every byte that a match can consume first. */
export function firstBytes(pattern: Pattern): bigint {
  switch (pattern.kind) {
    case "bytes":
      return bitOf(pattern.bytes.charCodeAt(0));
    case "set":
      return pattern.members;
    case "sequence": {
      let members = 0n;
      for (const item of pattern.items) {
        members |= firstBytes(item);
        if (minLength(item) > 0) break;
      }
      return members;
    }
    case "alternatives":
      return pattern.options.reduce((members, option) => members | firstBytes(option), 0n);
    case "case":
      return foldCase(firstBytes(pattern.body));
    case "look":
    case "anchor":
      return 0n;
    case "backreference":
      return ALL_BYTES;
    default:
      return firstBytes(pattern.body);
  }
}

/** Includes every byte that a match can consume. */
export function bytesUsed(pattern: Pattern): bigint {
  let members = 0n;
  contains(pattern, (part) => {
    const text = part.kind === "case" ? part.body : part;
    if (text.kind === "set" || text.kind === "backreference") members |= firstBytes(text);
    for (const bytes of text.kind === "bytes" ? text.bytes : "") {
      const one: Pattern = { kind: "bytes", bytes };
      members |= firstBytes(part.kind === "case" ? { ...part, body: one } : one);
    }
    return false;
  });
  return members;
}

/** The bytes of a normalised pattern that is one byte and nothing else. */
export const oneByteOf = (part: Pattern | undefined): bigint | undefined =>
  part && (part.kind === "set" || literalOf(part)?.bytes.length === 1) ? firstBytes(part) : undefined;

/** Whether a match, or a lookaround in it, may accept a slash. */
export function mayTakeSlash(pattern: Pattern): boolean {
  return contains(pattern, (part) => {
    if (part.kind === "bytes") return part.bytes.includes("/");
    return part.kind === "set" ? (part.members & SLASH) !== 0n : part.kind === "backreference";
  });
}

export const isAnyByte = (part: Pattern | undefined): boolean =>
  part?.kind === "set" && part.members === ALL_BYTES;

/** `.*`, `.+` and the like, when they give back what the rest of the pattern needs. */
export const isWildcard = (part: Pattern | undefined): boolean =>
  part?.kind === "repeat" && part.max === Infinity && part.mode !== "possessive" && isAnyByte(part.body);

export const isAssertion = (part: Pattern): boolean => part.kind === "anchor" || part.kind === "look";

/** Whether a search that finds a match anywhere is sure to find one at the start. */
export function matchesFirstAtStart(pattern: Pattern): boolean {
  if (contains(pattern, ({ kind }) => kind === "backreference")) return false;
  return opensWithWildcard(pattern) || alwaysMatches(pattern);
}

function opensWithWildcard(pattern: Pattern | undefined): boolean {
  if (pattern?.kind === "sequence") return opensWithWildcard(pattern.items[0]);
  if (pattern?.kind === "alternatives") return pattern.options.every(opensWithWildcard);
  return pattern?.kind === "group" ? opensWithWildcard(pattern.body) : isWildcard(pattern);
}

const alwaysMatches = (pattern: Pattern): boolean =>
  minLength(pattern) === 0 && !contains(pattern, isAssertion);
