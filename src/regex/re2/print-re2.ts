import { literalBytes, mapParts, normalise, repeat, sequenceOf } from "../build-pattern.js";
import { isValidText } from "../bytes.js";
import type { Pattern } from "../pattern.js";
import { printPcre } from "../pcre/print-pattern.js";
import { contains, hasGroup, literalOf, type PatternOf } from "../walk-pattern.js";
import { isPortableClass, respell, type Unit } from "./respell.js";

interface PrintedRe2 {
  readonly source: string;
  /** For each group's `index`, the number that the group has in `source`. */
  readonly numberOf: ReadonlyMap<number, number>;
}

/** RE2's limit for a count, and for the product of nested counts. */
const MAX_COUNT = 1000;
const MAX_EXPANDED_COUNT = 65_535;

/** Whether `printRe2` can write the pattern as it is. */
export const fitsRe2 = (pattern: Pattern): boolean => !contains(pattern, isForeign);

function isForeign(part: Pattern): boolean {
  if (part.kind !== "repeat") return ["look", "atomic", "backreference"].includes(part.kind);
  const copies = copiesIn(part);
  // Expanding a count would give a group several numbers.
  return part.mode === "possessive" || copies > (hasGroup(part) ? MAX_COUNT : MAX_EXPANDED_COUNT);
}

/**
 * The pattern must fit RE2. The source holds no backtick, double quote or control character, no space at an
 * end, and no `{` but a quantifier's. Go matches `runes`; Rust with Unicode off matches `bytes`.
 */
export function printRe2(pattern: Pattern, { unit = "runes" }: { readonly unit?: Unit } = {}): PrintedRe2 {
  if (!fitsRe2(pattern)) throw new Error(`RE2 cannot hold the pattern ${printPcre(pattern).source}`);
  const { source, numberOf } = printPcre(prepare(normalise(pattern), unit));
  return { source: respell(source, unit), numberOf };
}

function prepare(part: Pattern, unit: Unit): Pattern {
  if (part.kind === "set") return isPortableClass(part) ? part : { kind: "set", members: part.members };
  const prepared = mapParts(part, (inner) => prepare(inner, unit));
  if (prepared.kind === "repeat") return expandCount(prepared);
  return prepared.kind === "sequence" && unit === "runes" ? withWholeCharacters(prepared.items) : prepared;
}

/** To Apache the quantifier of `é+` or `é?` is the last byte's, which in valid text is there just once. */
function withWholeCharacters(items: readonly Pattern[]): Pattern {
  return sequenceOf(
    items.map((item, at) => {
      if (item.kind !== "repeat" || item.min > 1 || item.max < 1 || item.body.kind !== "bytes") return item;
      const before = literalOf(items[at - 1]);
      const completes = before && !isValidText(before.bytes) && isValidText(before.bytes + item.body.bytes);
      return completes ? literalBytes(item.body.bytes) : item;
    }),
  );
}

function copiesIn(pattern: Pattern): number {
  const most = (parts: readonly Pattern[]): number =>
    parts.reduce((copies, part) => Math.max(copies, copiesIn(part)), 1);
  if (pattern.kind === "sequence") return most(pattern.items);
  if (pattern.kind === "alternatives") return most(pattern.options);
  if (pattern.kind !== "repeat") return "body" in pattern ? copiesIn(pattern.body) : 1;
  return Math.max(1, pattern.max === Infinity ? pattern.min : pattern.max) * copiesIn(pattern.body);
}

function expandCount(loop: PatternOf<"repeat">): Pattern {
  if (copiesIn(loop) <= MAX_COUNT) return loop;
  const { body, mode } = loop;
  const step = Math.floor(MAX_COUNT / copiesIn(body));
  const items: Pattern[] = [];
  let { min, max } = loop;
  for (; (max === Infinity ? min : max) > step; max -= step, min = Math.max(0, min - step)) {
    items.push(repeat(body, Math.min(min, step), step, mode));
  }
  return sequenceOf([...items, repeat(body, min, max, mode)]);
}
