import { compact } from "../lists.js";
import { ALL_BYTES, SLASH, byteRange, complement, foldCase, hasByte } from "./byte-set.js";
import { hasLetter, toBytes } from "./bytes.js";
import type { Pattern } from "./pattern.js";
import { contains, isEmptySequence, isNothing, itemsOf, optionsOf, type PatternOf } from "./walk-pattern.js";

export const START: Pattern = { kind: "anchor", at: "start" };
export const END: Pattern = { kind: "anchor", at: "end" };
/** Matches the empty string, and so finds a match in every subject. */
export const EMPTY: Pattern = { kind: "sequence", items: [] };
/** Never matches. */
export const NOTHING: Pattern = { kind: "alternatives", options: [] };
export const ANY_BYTE: Pattern = { kind: "set", members: ALL_BYTES };
export const NOT_SLASH: Pattern = { kind: "set", members: complement(SLASH) };
export const ANYTHING: Pattern = repeat(ANY_BYTE, 0, Infinity);

export function literalBytes(bytes: string, ignoreCase = false): Pattern {
  if (bytes === "") return EMPTY;
  const body: Pattern = { kind: "bytes", bytes };
  return ignoreCase && hasLetter(bytes) ? { kind: "case", ignored: true, body } : body;
}

export const literal = (text: string): Pattern => literalBytes(toBytes(text));
export const exactly = (text: string): Pattern => sequence(START, literal(text), END);
export const startingWith = (text: string): Pattern => sequence(START, literal(text));
export const endingWith = (text: string): Pattern => sequence(literal(text), END);

export const sequence = (...items: readonly Pattern[]): Pattern => sequenceOf(items);

export function sequenceOf(parts: readonly Pattern[]): Pattern {
  const items: Pattern[] = [];
  for (const part of parts) {
    for (const item of itemsOf(part)) {
      if (isNothing(item)) return NOTHING;
      const last = items[items.length - 1];
      const joined = last && joinLiterals(last, item);
      if (joined) items[items.length - 1] = joined;
      else items.push(item);
    }
  }
  return items.length > 1 ? { kind: "sequence", items: compact(items) } : (items[0] ?? EMPTY);
}

function joinLiterals(left: Pattern, right: Pattern): Pattern | undefined {
  if (left.kind === "bytes" && right.kind === "bytes") return literalBytes(left.bytes + right.bytes);
  const first = caselessBytes(left);
  const second = caselessBytes(right);
  return first !== undefined && second !== undefined ? literalBytes(first + second, true) : undefined;
}

const caselessBytes = (part: Pattern): string | undefined =>
  part.kind === "case" && part.ignored && part.body.kind === "bytes" ? part.body.bytes : undefined;

export function alternatives(options: readonly Pattern[]): Pattern {
  const flat = options.some(({ kind }) => kind === "alternatives") ? options.flatMap(optionsOf) : options;
  return flat.length > 1 ? { kind: "alternatives", options: flat } : (flat[0] ?? NOTHING);
}

export function repeat(
  body: Pattern,
  min: number,
  max: number,
  mode: PatternOf<"repeat">["mode"] = "greedy",
): Pattern {
  if (isEmptySequence(body)) return EMPTY;
  if (isNothing(body)) return min === 0 ? EMPTY : NOTHING;
  return min === 1 && max === 1 && mode !== "possessive" ? body : { kind: "repeat", body, min, max, mode };
}

export function look(body: Pattern, { behind = false, negated = false } = {}): Pattern {
  if (isNothing(body)) return negated ? EMPTY : NOTHING;
  if (isEmptySequence(body)) return negated ? NOTHING : EMPTY;
  return { kind: "look", behind, negated, body };
}

/** Rebuilds a pattern with each of its direct parts changed. */
export function mapParts(pattern: Pattern, change: (part: Pattern) => Pattern): Pattern {
  switch (pattern.kind) {
    case "sequence":
      return sequenceOf(pattern.items.map((item) => change(item)));
    case "alternatives":
      return alternatives(pattern.options.map((option) => change(option)));
    case "repeat":
      return repeat(change(pattern.body), pattern.min, pattern.max, pattern.mode);
    case "look":
      return look(change(pattern.body), pattern);
    case "group":
    case "atomic":
    case "case": {
      const body = change(pattern.body);
      if (isNothing(body)) return NOTHING;
      return body === pattern.body ? pattern : { ...pattern, body };
    }
    default:
      return pattern;
  }
}

export const caseless = (pattern: Pattern): Pattern => pushCase(pattern, true);

/**
 * The form that the rest of this folder works on. Lists are flat, sets hold both cases when case is ignored,
 * and `case` stands only right around bytes or a backreference, always to ignore it.
 */
export function normalise(pattern: Pattern): Pattern {
  return contains(pattern, needsNormalising) ? pushCase(pattern, false) : pattern;
}

const isSequence = ({ kind }: Pattern): boolean => kind === "sequence";

function needsNormalising(part: Pattern): boolean {
  switch (part.kind) {
    case "bytes":
      return part.bytes === "";
    case "case":
      return (
        !part.ignored ||
        !(part.body.kind === "bytes" ? hasLetter(part.body.bytes) : part.body.kind === "backreference")
      );
    case "sequence":
      return part.items.length === 1 || part.items.some(isSequence);
    case "alternatives":
      return part.options.length === 1 || part.options.some(({ kind }) => kind === "alternatives");
    default:
      return false;
  }
}

function pushCase(pattern: Pattern, ignored: boolean): Pattern {
  switch (pattern.kind) {
    case "case":
      return pushCase(pattern.body, pattern.ignored);
    case "bytes":
      return literalBytes(pattern.bytes, ignored);
    case "backreference":
      return ignored ? { kind: "case", ignored, body: pattern } : pattern;
    case "set": {
      if (!ignored) return pattern;
      // Ignoring case makes [^a] smaller, not bigger: it refuses "A" as well.
      const { members, source } = pattern;
      const negated = source?.startsWith("[^") ?? hasByte(members, 255);
      return { ...pattern, members: negated ? complement(foldCase(complement(members))) : foldCase(members) };
    }
    default:
      return mapParts(pattern, (part) => pushCase(part, ignored));
  }
}

const GLOB_TOKEN = /\*+|\[[!^]?\]?(?:\\.|[^\\\]])*\](?<!\[[!^]?\])|\\?./gs;
const GLOB_RANGE = /\\?(.)(?:-\\?(.))?/gs;

/** Apache's fnmatch. The pattern is anchored at both ends. */
export function fromGlob(glob: string, { matchesSlash }: { readonly matchesSlash: boolean }): Pattern {
  const one = matchesSlash ? ANY_BYTE : NOT_SLASH;
  const items = (toBytes(glob).match(GLOB_TOKEN) ?? []).map((token): Pattern => {
    if (token.startsWith("*")) return repeat(one, 0, Infinity);
    if (token === "?") return one;
    if (token.length < 3) return literalBytes(token.slice(-1));
    // Where a slash is a separator, brackets around one are plain text.
    if (!matchesSlash && token.includes("/")) return literalBytes(token);
    const members = globClass(token.slice(1, -1));
    return { kind: "set", members: matchesSlash ? members : members & ~SLASH };
  });
  return sequenceOf([START, ...items, END]);
}

function globClass(inside: string): bigint {
  const negated = /^[!^]/.test(inside);
  let members = 0n;
  for (const [, from = "", to = from] of inside.slice(negated ? 1 : 0).matchAll(GLOB_RANGE)) {
    if (from <= to) members |= byteRange(from.charCodeAt(0), to.charCodeAt(0));
  }
  return negated ? complement(members) : members;
}
