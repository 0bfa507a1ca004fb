import {
  EMPTY,
  END,
  START,
  alternatives,
  literalBytes,
  repeat,
  sequence,
  sequenceOf,
} from "./build-pattern.js";
import { hasLetter } from "./bytes.js";
import { sharedStart } from "./inspect-pattern.js";
import type { Pattern } from "./pattern.js";
import { isEmptySequence, isEnd, isStart, itemsOf, literalOf, optionsOf } from "./walk-pattern.js";

/** Alternatives tried in the same order, with `(?:a|)` written as `a?`. */
export function eitherOf(options: readonly Pattern[]): Pattern {
  const last = options.at(-1);
  if (options.length < 2 || !last || !isEmptySequence(last)) return alternatives(options);
  return repeat(alternatives(options.slice(0, -1)), 0, 1);
}

/** The same, when the order of trying does not matter. */
export function eitherInAnyOrder(options: readonly Pattern[]): Pattern {
  const filled = options.filter((option) => !isEmptySequence(option));
  return eitherOf(filled.length < options.length ? [...filled, EMPTY] : filled);
}

/** Writes `a$|b$` as `(?:a|b)$`. The order of trying is kept. */
export function factorEnd(pattern: Pattern): Pattern {
  const options = optionsOf(pattern);
  if (options.length < 2 || !options.every(endsWithAnchor)) return pattern;
  return sequence(eitherOf(options.map(dropLast)), END);
}

export const startsWithAnchor = (option: Pattern): boolean => isStart(itemsOf(option)[0]);
export const endsWithAnchor = (option: Pattern): boolean => isEnd(itemsOf(option).at(-1));
const dropFirst = (option: Pattern): Pattern => sequenceOf(itemsOf(option).slice(1));
const dropLast = (option: Pattern): Pattern => sequenceOf(itemsOf(option).slice(0, -1));

/** Alternatives with their shared anchors and leading text written once. The order of trying may change. */
export function factorOptions(options: readonly Pattern[]): Pattern {
  if (options.length < 2) return alternatives(options);
  if (options.every(endsWithAnchor)) return sequence(factorOptions(options.map(dropLast)), END);
  if (options.every(startsWithAnchor)) return sequence(START, factorText(options.map(dropFirst)));
  return eitherInAnyOrder(options);
}

function factorText(options: readonly Pattern[]): Pattern {
  const leads = options.map((option) => literalOf(itemsOf(option)[0]));
  const [first] = leads;
  if (!first || !leads.every((lead) => lead !== undefined)) return eitherInAnyOrder(options);
  let shared = leads.reduce((bytes, lead) => sharedStart(bytes, lead.bytes), first.bytes);
  if (hasLetter(shared) && leads.some(({ ignoreCase }) => ignoreCase !== first.ignoreCase)) {
    shared = shared.replace(/[A-Za-z].*/s, "");
  }
  // Nobody writes /a(?:bout|dmin), so the cut goes between words.
  if (leads.some(({ bytes }) => isWordByte(bytes.charAt(shared.length)))) {
    while (isWordByte(shared.slice(-1))) shared = shared.slice(0, -1);
  }
  if (shared === "") return eitherInAnyOrder(options);
  const rests = options.map((option, position) => {
    const { bytes, ignoreCase } = leads[position] ?? first;
    return sequence(literalBytes(bytes.slice(shared.length), ignoreCase), dropFirst(option));
  });
  return sequence(literalBytes(shared, first.ignoreCase), factorText(rests));
}

const isWordByte = (byte: string): boolean => /[A-Za-z0-9\x80-\xff]/.test(byte);
