import { ANYTHING, EMPTY, mapParts, repeat } from "../build-pattern.js";
import type { Pattern } from "../pattern.js";
import { partsOfKind } from "../walk-pattern.js";
import { ungrouped } from "../without-captures.js";

const LONGEST_COUNT = 30;

/** A pattern without groups, or anything that RE2 lacks, that matches wherever this one does, and maybe elsewhere. */
export function widened(pattern: Pattern): Pattern {
  const groups = partsOfKind(pattern, "group");
  /** Without its surroundings, a group's body is sure to match a copy of its text only if it is this plain. */
  const copyOf = (index: number): Pattern => {
    const body = groups.find((group) => group.index === index)?.body;
    const isPlain =
      body && partsOfKind(body, "anchor").length + partsOfKind(body, "backreference").length === 0;
    return isPlain ? widen(body) : ANYTHING;
  };
  function widen(part: Pattern): Pattern {
    switch (part.kind) {
      case "look":
        return EMPTY;
      case "backreference":
        return copyOf(part.index);
      case "case":
        return part.body.kind === "backreference" ? ANYTHING : part;
      case "atomic":
      case "group":
        return widen(part.body);
      case "repeat":
        return part.max > LONGEST_COUNT
          ? repeat(widen(part.body), Math.min(part.min, LONGEST_COUNT), Infinity)
          : repeat(widen(part.body), part.min, part.max);
      default:
        return mapParts(part, widen);
    }
  }
  return ungrouped(widen(pattern));
}
