import { foldCase } from "./byte-set.js";
import { hasLetter } from "./bytes.js";
import type { Pattern } from "./pattern.js";

/** Bits that say under which settings of the `i` flag the parts of a pattern must be read. */
export const NEEDS_CASE = 1;
export const NEEDS_NO_CASE = 2;
export const NEEDS_BOTH = NEEDS_CASE | NEEDS_NO_CASE;

/** Zero when the flag makes no difference. The pattern must be normalised. */
export function caseNeeds(pattern: Pattern): number {
  switch (pattern.kind) {
    case "bytes":
      return hasLetter(pattern.bytes) ? NEEDS_CASE : 0;
    case "set":
      return foldCase(pattern.members) === pattern.members ? 0 : NEEDS_CASE;
    case "backreference":
      return NEEDS_CASE;
    case "case":
      return NEEDS_NO_CASE;
    case "anchor":
      return 0;
    case "sequence":
      return pattern.items.reduce((needs, item) => needs | caseNeeds(item), 0);
    case "alternatives":
      return pattern.options.reduce((needs, option) => needs | caseNeeds(option), 0);
    default:
      return caseNeeds(pattern.body);
  }
}
