import { END, START, mapParts, sequenceOf } from "./build-pattern.js";
import type { Pattern } from "./pattern.js";
import { isEnd, isStart } from "./walk-pattern.js";

/** The pattern for subjects read backwards. Atomic forms and backreferences have no true mirror image. */
export function mirror(part: Pattern): Pattern {
  switch (part.kind) {
    case "bytes":
      return { kind: "bytes", bytes: Array.from(part.bytes).reverse().join("") };
    case "anchor":
      return isStart(part) ? END : isEnd(part) ? START : part;
    case "sequence":
      return sequenceOf(part.items.map(mirror).reverse());
    case "look":
      return { ...part, behind: !part.behind, body: mirror(part.body) };
    default:
      return mapParts(part, mirror);
  }
}
