import { ANYTHING, START, alternatives, look, mapParts, sequence, sequenceOf } from "../build-pattern.js";
import { complement } from "../byte-set.js";
import { isWildcard, oneByteOf } from "../measure-pattern.js";
import { mirror } from "../mirror.js";
import type { Pattern } from "../pattern.js";
import { contains, hasGroup, isEnd, itemsOf } from "../walk-pattern.js";
import { ungrouped } from "../without-captures.js";
import { automatonOf } from "./automaton.js";
import { fitsRe2 } from "./print-re2.js";
import { spellAutomaton } from "./spell-automaton.js";

const looksBack = (part: Pattern): boolean =>
  part.kind === "look" ? part.behind : part.kind === "anchor" && !isEnd(part);

/** A plain pattern that succeeds wherever this one does, though it may consume more or less. */
function spell(pattern: Pattern, whole = false): Pattern | undefined {
  const automaton = contains(pattern, looksBack) ? undefined : automatonOf(pattern);
  return automaton && spellAutomaton(automaton, whole);
}

/** Writes `(?!/).` as `[^/]`. */
export function narrowSets(pattern: Pattern): Pattern {
  const narrowed = mapParts(pattern, narrowSets);
  if (narrowed.kind !== "sequence") return narrowed;
  const items: Pattern[] = [];
  for (const item of narrowed.items) {
    const last = items.at(-1);
    const asked = last?.kind === "look" && !last.behind ? oneByteOf(last.body) : undefined;
    if (last?.kind !== "look" || asked === undefined || item.kind !== "set") items.push(item);
    else items.splice(-1, 1, { kind: "set", members: item.members & (last.negated ? ~asked : asked) });
  }
  return sequenceOf(items);
}

/** Spells out the end of a pattern, from the first part that RE2 lacks. Groups keep what they capture. */
export function spellEnd(pattern: Pattern, keepsWholeMatch: boolean): Pattern | undefined {
  const items = itemsOf(pattern);
  const at = items.findIndex((item, position) => !fitsRe2(item) && (position > 0 || !looksBack(item)));
  if (at < 0) return undefined;
  const tail = sequenceOf(items.slice(at));
  const last = itemsOf(ungrouped(tail)).at(-1);
  const reachesEnd = isEnd(last) || (last?.kind === "repeat" && last.mode === "greedy" && isWildcard(last));
  const mustConsume = keepsWholeMatch || hasGroup(tail);
  if (mustConsume && !reachesEnd) return undefined;
  const spelt = spell(tail, mustConsume);
  if (!spelt) return undefined;
  if (!hasGroup(tail)) return sequence(...items.slice(0, at), spelt);

  // One group that takes all the rest of the subject can take the spelling in.
  const [group, ...others] = itemsOf(tail).filter(
    (item) => hasGroup(item) || !(item.kind === "look" || isEnd(item)),
  );
  if (group?.kind !== "group" || others.length > 0 || hasGroup(group.body)) return undefined;
  return sequence(...items.slice(0, at), { ...group, body: spelt });
}

/** Spells out a lookbehind that opens a pattern, which then consumes what it looks at. */
export function spellStart(pattern: Pattern, keepsCaptures: boolean): Pattern | undefined {
  const [first, ...rest] = itemsOf(pattern);
  if (first?.kind !== "look" || !first.behind || hasGroup(first)) return undefined;
  const members = oneByteOf(first.body);
  if (members !== undefined) {
    const refusing = alternatives([START, { kind: "set", members: complement(members) }]);
    return sequence(first.negated ? refusing : first.body, ...rest);
  }
  // Spellings of several lengths would change which match is the leftmost.
  if (keepsCaptures || !fitsRe2(first.body)) return undefined;
  const spelt = first.negated ? spell(mirror(first)) : mirror(first.body);
  return spelt && sequence(mirror(spelt), ...rest);
}

/** The last resort: plain patterns for the subjects with a match, and for those without. */
export function spellSearch(pattern: Pattern, negated: boolean): Pattern | undefined {
  const automaton = automatonOf(look(sequence(ANYTHING, pattern), { negated }));
  const spelt = automaton && spellAutomaton(automaton);
  return spelt && sequence(START, spelt);
}
