import { EMPTY, NOTHING, mapParts, sequenceOf } from "./build-pattern.js";
import { SLASH } from "./byte-set.js";
import { maxLength, minLength } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { contains, isNothing, isStart } from "./walk-pattern.js";

/** Where in the subject a part of a pattern begins to match. */
type Place = "start" | "later" | "unknown";

export interface Subject {
  /** Stands in for a `^` whose place is unknown. */
  readonly startTest: Pattern;
  /** The subject never begins with a slash. */
  readonly isRelative: boolean;
}

export const hasStart = (pattern: Pattern): boolean => contains(pattern, isStart);

export function placeAfter(part: Pattern, place: Place): Place {
  if (place === "later" || minLength(part) > 0) return "later";
  return maxLength(part) === 0 ? place : "unknown";
}

/** Settles each `^` of a normalised pattern that begins to match at `place`. */
export function resolveStart(pattern: Pattern, place: Place, subject: Subject): Pattern {
  const refusesSlash = place === "start" && subject.isRelative;
  if (!refusesSlash && !hasStart(pattern)) return pattern;
  switch (pattern.kind) {
    case "anchor":
      if (!isStart(pattern)) return pattern;
      return place === "unknown" ? subject.startTest : place === "start" ? EMPTY : NOTHING;
    case "bytes":
      return pattern.bytes.startsWith("/") ? NOTHING : pattern;
    case "set":
      return pattern.members === SLASH ? NOTHING : pattern;
    case "sequence": {
      let current = place;
      return sequenceOf(
        pattern.items.map((item) => {
          const resolved = resolveStart(item, current, subject);
          current = placeAfter(resolved, current);
          return resolved;
        }),
      );
    }
    case "repeat": {
      const first = resolveStart(pattern.body, place, subject);
      if (pattern.max <= 1 || place !== "start" || isNothing(first)) return mapParts(pattern, () => first);
      return mapParts(pattern, (body) => resolveStart(body, "unknown", subject));
    }
    case "look":
      return mapParts(pattern, (body) => resolveStart(body, pattern.behind ? "unknown" : place, subject));
    default:
      return mapParts(pattern, (part) => resolveStart(part, place, subject));
  }
}

/** Whether a normalised pattern can match only at the start. */
export function isAnchored(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case "sequence":
      return pattern.items.some(isAnchored);
    case "alternatives":
      return pattern.options.every(isAnchored);
    case "group":
    case "atomic":
      return isAnchored(pattern.body);
    case "repeat":
      return pattern.min > 0 && isAnchored(pattern.body);
    default:
      return isStart(pattern);
  }
}
