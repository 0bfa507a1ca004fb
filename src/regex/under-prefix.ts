import {
  ANY_BYTE,
  ANYTHING,
  EMPTY,
  END,
  START,
  alternatives,
  literal,
  look,
  mapParts,
  repeat,
  sequence,
  sequenceOf,
} from "./build-pattern.js";
import { SLASH } from "./byte-set.js";
import { toBytes } from "./bytes.js";
import { endsWithAnchor } from "./factor-options.js";
import { groupIndexes, patternKey } from "./inspect-pattern.js";
import { firstBytes, mayTakeSlash, minLength } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { hasStart, type Subject } from "./resolve-start.js";
import { searchFromStart, splitSearch } from "./search-from-start.js";
import { contains, isNothing, isStart, itemsOf, optionsOf } from "./walk-pattern.js";
import { trim, withoutCaptures } from "./without-captures.js";

/**
 * Turns a pattern for the path after `prefix` into one for the whole path, with the same captures for
 * `usedGroups`. Group 0 moves to the group `wholeMatch`. The prefix begins and ends with a slash, and what
 * follows it never begins with one.
 */
export function underPrefix(
  pattern: Pattern,
  prefix: string,
  usedGroups: ReadonlySet<number>,
): { pattern: Pattern; wholeMatch?: number } {
  const kept = new Set([0, ...groupIndexes(pattern)].filter((index) => usedGroups.has(index)));
  const bare = withoutCaptures(pattern, kept);
  const relative = contains(bare, mayLookAtPrefix) ? shieldPrefix(bare, toBytes(prefix).length) : bare;
  const head = sequence(START, literal(prefix));
  const subject: Subject = { startTest: look(head, { behind: true }), isRelative: true };
  const keepsCaptures = kept.size > 0;

  if (usedGroups.has(0)) {
    const wholeMatch = Math.max(...groupIndexes(pattern), ...usedGroups) + 1;
    const parts = splitSearch(relative, subject, true);
    const found = asGroup(parts.pop() ?? EMPTY, wholeMatch);
    const whole = sequence(head, ...parts, found);
    return { pattern: restoreGroups(whole, bare, usedGroups), wholeMatch };
  }
  const unanchored = prefix === "/" ? searchWholePath(relative, keepsCaptures) : undefined;
  if (unanchored) return { pattern: unanchored };
  const whole = sequence(head, searchFromStart(relative, subject, keepsCaptures));
  return { pattern: keepsCaptures ? restoreGroups(whole, bare, usedGroups) : trim(whole) };
}

/** A final `$` reads better outside the group. */
function asGroup(pattern: Pattern, index: number): Pattern {
  if (isNothing(pattern)) return pattern;
  if (!endsWithAnchor(pattern)) return { kind: "group", index, body: pattern };
  return sequence({ kind: "group", index, body: sequenceOf(itemsOf(pattern).slice(0, -1)) }, END);
}

/** The prefix ends with a slash, so a lookbehind that accepts none stops short of it. */
const mayLookAtPrefix = (part: Pattern): boolean =>
  part.kind === "look" && part.behind && mayTakeSlash(part.body);

/** Makes such lookbehinds ask for room for the prefix before what they look for. */
function shieldPrefix(pattern: Pattern, length: number): Pattern {
  const shielded = mapParts(pattern, (part) => shieldPrefix(part, length));
  if (shielded.kind !== "look" || !mayLookAtPrefix(shielded)) return shielded;
  const skip = repeat(ANY_BYTE, length, length);
  // Consuming the room would make a `^` after it impossible.
  const room = hasStart(shielded) ? look(skip, { behind: true }) : skip;
  return look(alternatives(optionsOf(shielded.body).map((option) => sequence(room, option))), shielded);
}

const SEGMENT_STARTS: readonly Pattern[] = [
  alternatives([START, literal("/")]),
  alternatives([literal("/"), START]),
];
const FOLDERS = repeat(sequence(ANYTHING, literal("/")), 0, 1);

/** Under the root, many patterns need no anchor: they cannot begin on the first slash, or they should. */
function searchWholePath(pattern: Pattern, keepsCaptures: boolean): Pattern | undefined {
  if (!hasStart(pattern)) {
    return minLength(pattern) > 0 && (firstBytes(pattern) & SLASH) === 0n ? pattern : undefined;
  }
  const items = itemsOf(pattern);
  const [first, second] = items;
  let opening = 0;
  if (SEGMENT_STARTS.some((form) => isSame(first, form))) opening = 1;
  else if (!keepsCaptures && isStart(first) && isSame(second, FOLDERS)) opening = 2;
  if (opening === 0) return undefined;
  const rest = sequenceOf(items.slice(opening));
  return hasStart(rest) ? undefined : sequence(literal("/"), rest);
}

const isSame = (part: Pattern | undefined, form: Pattern): boolean =>
  part?.kind === form.kind && patternKey(part) === patternKey(form);

/** A used group that went away with a branch that cannot match comes back empty, which is what it held. */
function restoreGroups(rebased: Pattern, original: Pattern, usedGroups: ReadonlySet<number>): Pattern {
  const present = groupIndexes(rebased);
  const lost = groupIndexes(original).filter((index) => usedGroups.has(index) && !present.includes(index));
  if (lost.length === 0) return rebased;
  return sequence(rebased, ...lost.map((index): Pattern => ({ kind: "group", index, body: EMPTY })));
}
