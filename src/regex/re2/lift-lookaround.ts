import { ANYTHING, EMPTY, END, START, repeat, sequence, sequenceOf } from "../build-pattern.js";
import { complement } from "../byte-set.js";
import type { Languages } from "../languages/languages.js";
import { bytesUsed, firstBytes, minLength } from "../measure-pattern.js";
import { mirror } from "../mirror.js";
import type { Pattern } from "../pattern.js";
import { isAnchored } from "../resolve-start.js";
import { hasGroup, isEnd, isStart, itemsOf, type PatternOf } from "../walk-pattern.js";
import { ungrouped } from "../without-captures.js";
import { hasOneEnd } from "./drop-atomic.js";

/** A pattern is `rest`, provided that `check` finds a match in the same subject (or, if negated, none). */
interface Lifted {
  readonly rest: Pattern;
  readonly check: Pattern;
  readonly negated: boolean;
}

/** A lookaround that every match passes once. */
interface Occurrence {
  readonly look: PatternOf<"look">;
  readonly before: Pattern;
  readonly after: Pattern;
  readonly rest: Pattern;
}

/** Takes out the first lookaround that can be at only one place in any subject. */
export function liftLookaround(pattern: Pattern, languages: Languages): Lifted | undefined {
  for (const occurrence of occurrencesIn(pattern)) {
    const { look, rest } = occurrence;
    if (!look.negated && hasGroup(look)) continue;
    const check = look.behind
      ? fromEnd(occurrence, languages)
      : (fromStart(occurrence, languages) ?? inLastRun(occurrence, languages));
    if (check) return { rest, check: ungrouped(check), negated: look.negated };
  }
  return undefined;
}

function* occurrencesIn(pattern: Pattern): Generator<Occurrence> {
  if (pattern.kind === "look") yield { look: pattern, before: EMPTY, after: EMPTY, rest: EMPTY };
  if (pattern.kind === "group") {
    for (const occurrence of occurrencesIn(pattern.body))
      yield { ...occurrence, rest: { ...pattern, body: occurrence.rest } };
  }
  if (pattern.kind !== "sequence") return;
  const { items } = pattern;
  for (const [at, item] of items.entries()) {
    for (const { look, before, after, rest } of occurrencesIn(item)) {
      yield {
        look,
        before: ungrouped(sequence(...items.slice(0, at), before)),
        after: ungrouped(sequence(after, ...items.slice(at + 1))),
        rest: sequenceOf(items.with(at, rest)),
      };
    }
  }
}

function fromStart({ look, before, rest }: Occurrence, languages: Languages): Pattern | undefined {
  if (!isAnchored(rest) || !hasOneEnd(before, languages)) return undefined;
  return sequence(isStart(itemsOf(before)[0]) ? EMPTY : START, before, look.body);
}

function fromEnd({ look, after }: Occurrence, languages: Languages): Pattern | undefined {
  const backwards = mirror(after);
  return isAnchored(backwards) && hasOneEnd(backwards, languages) ? sequence(look.body, after) : undefined;
}

/** In `/(?!x)[^/]*$` the lookahead can only be after the last slash. */
function inLastRun({ look, before, after }: Occurrence, languages: Languages): Pattern | undefined {
  if (!isEnd(itemsOf(after).at(-1))) return undefined;
  // What stands between the separator and the lookahead must have one length, like the dot of `/\.(?!x)`.
  const items = itemsOf(before).flatMap((item): Pattern[] =>
    item.kind === "bytes" ? Array.from(item.bytes, (bytes) => ({ kind: "bytes", bytes })) : [item],
  );
  for (let at = items.length - 1; at >= 0; at--) {
    const separator = items[at] ?? EMPTY;
    const between = sequenceOf(items.slice(at + 1));
    const run = bytesUsed(sequence(between, after));
    if (minLength(separator) === 0 || (firstBytes(mirror(separator)) & run) !== 0n) continue;
    const stops = firstBytes(mirror(separator));
    const strays = languages.spanning(sequence(ANYTHING, { kind: "set", members: stops }, ANYTHING));
    if (!hasOneEnd(between, languages)) return undefined;
    if (!languages.isEmpty(languages.and(languages.spanning(look.body), strays))) return undefined;
    const tail = repeat({ kind: "set", members: complement(stops) }, 0, Infinity);
    const ending = isEnd(itemsOf(look.body).at(-1)) ? EMPTY : sequence(tail, END);
    return sequence({ kind: "set", members: stops }, between, look.body, ending);
  }
  return undefined;
}
