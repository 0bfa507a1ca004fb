import type { Pattern } from "./pattern.js";

export type PatternOf<Kind extends Pattern["kind"]> = Extract<Pattern, { kind: Kind }>;

/** The parts that match one after another. */
export const itemsOf = (pattern: Pattern): readonly Pattern[] =>
  pattern.kind === "sequence" ? pattern.items : [pattern];

/** The parts of which one must match. */
export const optionsOf = (pattern: Pattern): readonly Pattern[] =>
  pattern.kind === "alternatives" ? pattern.options : [pattern];

/** Whether the test holds for the pattern or any part of it. Parts are visited in the order they are written. */
export function contains(pattern: Pattern, test: (part: Pattern) => boolean): boolean {
  if (test(pattern)) return true;
  switch (pattern.kind) {
    case "sequence":
      for (const item of pattern.items) if (contains(item, test)) return true;
      return false;
    case "alternatives":
      for (const option of pattern.options) if (contains(option, test)) return true;
      return false;
    case "bytes":
    case "set":
    case "anchor":
    case "backreference":
      return false;
    default:
      return contains(pattern.body, test);
  }
}

export function partsOfKind<Kind extends Pattern["kind"]>(pattern: Pattern, kind: Kind): PatternOf<Kind>[] {
  const found: PatternOf<Kind>[] = [];
  contains(pattern, (part) => {
    if (part.kind === kind) found.push(part as PatternOf<Kind>);
    return false;
  });
  return found;
}

export const isStart = (part: Pattern | undefined): boolean => part?.kind === "anchor" && part.at === "start";
export const isEnd = (part: Pattern | undefined): boolean => part?.kind === "anchor" && part.at === "end";
export const isEmptySequence = (part: Pattern): boolean =>
  part.kind === "sequence" && part.items.length === 0;
export const isNothing = (part: Pattern): boolean =>
  part.kind === "alternatives" && part.options.length === 0;
export const hasGroup = (pattern: Pattern): boolean => contains(pattern, (part) => part.kind === "group");

/** Literal bytes, and whether their case is ignored. */
export function literalOf(part: Pattern | undefined): { bytes: string; ignoreCase: boolean } | undefined {
  if (part?.kind === "bytes") return { bytes: part.bytes, ignoreCase: false };
  if (part?.kind !== "case" || part.body.kind !== "bytes") return undefined;
  return { bytes: part.body.bytes, ignoreCase: part.ignored };
}
