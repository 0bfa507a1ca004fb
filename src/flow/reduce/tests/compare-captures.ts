import { ALWAYS } from "../../condition.js";
import type { Text } from "../../text.js";
import { ANY_BYTE, ANYTHING, repeat, sequence, sequenceOf } from "../../../regex/build-pattern.js";
import { complement } from "../../../regex/byte-set.js";
import { groupIndexes, hasBackreference } from "../../../regex/inspect-pattern.js";
import { bytesUsed, firstBytes, maxLength, minLength } from "../../../regex/measure-pattern.js";
import { LAST_TEMPLATE_GROUP, type Pattern } from "../../../regex/pattern.js";
import { isEnd, isStart, itemsOf } from "../../../regex/walk-pattern.js";
import type { Prover } from "../../prove/prover.js";
import { possibleValues } from "../../prove/text-values.js";
import { hasOneEnd } from "../../../regex/re2/drop-atomic.js";

/** A pattern matches when `pattern` does and two of its groups hold the same. */
interface Comparison {
  readonly pattern: Pattern;
  readonly groups: readonly [number, number];
  readonly ignoreCase: boolean;
}

/** Makes a group of the backreference in `^(A)B\1C`, when neither it nor `A` has a choice of place. */
export function compareCaptures(pattern: Pattern, subject: Text, prover: Prover): Comparison | undefined {
  const { languages } = prover;
  const items = itemsOf(pattern);
  const at = items.findIndex(hasBackreference);
  const item = items[at];
  const reference = item?.kind === "case" ? item.body : item;
  if (!isStart(items[0]) || reference?.kind !== "backreference") return undefined;
  const groupAt = items.findIndex((part) => part.kind === "group" && part.index === reference.index);
  const group = items[groupAt];
  if (group?.kind !== "group" || groupAt > at) return undefined;

  const before = sequenceOf(items.slice(0, groupAt));
  const between = sequenceOf(items.slice(groupAt + 1, at));
  const after = sequenceOf(items.slice(at + 1));
  const isDelimited = minLength(between) > 0 && (firstBytes(between) & bytesUsed(group)) === 0n;
  if (hasBackreference(after) || !hasOneEnd(before, languages) || !hasOneEnd(between, languages))
    return undefined;
  if (!isDelimited && !hasOneEnd(group, languages)) return undefined;

  const ignoreCase = item?.kind === "case";
  const copy = ((): Pattern | undefined => {
    if (isEnd(items[at + 1])) return ANYTHING;
    const length = minLength(group);
    if (length === maxLength(group)) return repeat(ANY_BYTE, length, length);
    // The copy runs up to what follows it, provided that the original can never hold that.
    const stops = firstBytes(ignoreCase ? { kind: "case", ignored: true, body: after } : after);
    if (minLength(after) === 0) return undefined;
    const holding = languages.spanning(sequence(ANYTHING, { kind: "set", members: stops }, ANYTHING));
    const spoilt = languages.concat(
      languages.spanning(before),
      languages.and(languages.spanning(group), holding),
      languages.spanning(sequence(between, ANYTHING)),
    );
    if (prover.overlap(possibleValues(prover, subject, ALWAYS), spoilt)) return undefined;
    return repeat({ kind: "set", members: complement(stops) }, 0, Infinity);
  })();
  if (!copy) return undefined;

  const index = Math.max(LAST_TEMPLATE_GROUP, ...groupIndexes(pattern)) + 1;
  return {
    pattern: sequenceOf(items.with(at, { kind: "group", index, body: copy })),
    groups: [group.index, index],
    ignoreCase,
  };
}
