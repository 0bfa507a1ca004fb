import { alternatives, mapParts, normalise, repeat, sequenceOf, EMPTY } from "./build-pattern.js";
import { isWildcard } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { contains, hasGroup, isEmptySequence, isEnd, isStart, itemsOf, partsOfKind } from "./walk-pattern.js";

export const NO_GROUPS: ReadonlySet<number> = new Set();

/**
 * Ungroups the groups that neither `keep` nor a backreference needs. With nothing to keep, only whether the
 * pattern matches is preserved, not where.
 */
export function withoutCaptures(pattern: Pattern, keep: ReadonlySet<number>): Pattern {
  let bare = normalise(pattern);
  if (contains(bare, (part) => part.kind === "group" && !keep.has(part.index))) {
    const needed = new Set([...keep, ...partsOfKind(bare, "backreference").map(({ index }) => index)]);
    const ungroup = (part: Pattern): Pattern =>
      part.kind === "group" && !needed.has(part.index) ? ungroup(part.body) : mapParts(part, ungroup);
    bare = ungroup(bare);
  }
  return keep.size === 0 ? trim(bare) : bare;
}

/** Drops every group, even one that a backreference needs. */
export const ungrouped = (part: Pattern): Pattern =>
  part.kind === "group" ? ungrouped(part.body) : mapParts(part, ungrouped);

/** Drops from both edges what cannot decide whether a search succeeds. */
export function trim(pattern: Pattern): Pattern {
  const trimmed = trimEdge(trimEdge(pattern, "end"), "start");
  return isStart(trimmed) || isEnd(trimmed) ? EMPTY : trimmed;
}

function trimEdge(pattern: Pattern, edge: "start" | "end"): Pattern {
  const items = itemsOf(pattern);
  const isAnchor = edge === "start" ? isStart : isEnd;
  const inwards = edge === "start" ? 1 : -1;
  const outermost = edge === "start" ? 0 : items.length - 1;
  for (let at = outermost, item = items[at]; item; item = items[(at += inwards)]) {
    const kept = isAnchor(item) && isWildcard(items[at + inwards]) ? EMPTY : trimItem(item, edge);
    if (isEmptySequence(kept)) continue;
    if (at === outermost && kept === item) return pattern;
    return sequenceOf(edge === "start" ? [kept, ...items.slice(at + 1)] : [...items.slice(0, at), kept]);
  }
  return EMPTY;
}

function trimItem(item: Pattern, edge: "start" | "end"): Pattern {
  if (item.kind === "alternatives") {
    const options = item.options.map((option) => trimEdge(option, edge));
    if (options.some(isEmptySequence) && !hasGroup(item)) return EMPTY;
    return options.every((option, position) => option === item.options[position])
      ? item
      : alternatives(options);
  }
  if (item.kind !== "repeat" || item.mode === "possessive" || hasGroup(item)) return item;
  if (item.min === 0) return EMPTY;
  return item.min === item.max ? item : repeat(item.body, item.min, item.min);
}

/** Writes `.*.` as `.+` and `xx*` as `x+`, in a pattern whose captures do not matter. */
export function joinRepeats(pattern: Pattern): Pattern {
  const items: Pattern[] = [];
  for (const item of itemsOf(pattern)) {
    const last = items.at(-1);
    const joined = last && (absorb(last, item) ?? absorb(item, last));
    if (joined) items[items.length - 1] = joined;
    else items.push(item);
  }
  return items.length === itemsOf(pattern).length ? pattern : sequenceOf(items);
}

function absorb(loop: Pattern, neighbour: Pattern): Pattern | undefined {
  if (loop.kind !== "repeat" || loop.max !== Infinity || loop.mode === "possessive") return undefined;
  if (loop.body.kind !== "set" || neighbour.kind !== "set" || loop.body.members !== neighbour.members)
    return undefined;
  return repeat(loop.body, loop.min + 1, Infinity);
}
