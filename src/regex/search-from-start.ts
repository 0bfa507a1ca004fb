import { ANY_BYTE, alternatives, repeat, sequence, sequenceOf } from "./build-pattern.js";
import { eitherInAnyOrder, eitherOf, factorEnd } from "./factor-options.js";
import { matchesFirstAtStart } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { hasStart, isAnchored, placeAfter, resolveStart, type Subject } from "./resolve-start.js";
import { isNothing, itemsOf } from "./walk-pattern.js";
import { joinRepeats } from "./without-captures.js";

/** A search in two parts, both to be matched from the start of the subject: what it skips, and what it finds. */
export function splitSearch(pattern: Pattern, subject: Subject, keepsCaptures: boolean): Pattern[] {
  if (isAnchored(pattern) || matchesFirstAtStart(pattern)) {
    return [factorEnd(resolveStart(pattern, "start", subject))];
  }
  return [gap(keepsCaptures), resolveStart(pattern, "unknown", subject)];
}

/** A pattern that, matched at the start of the subject, does what searching for this normalised one does. */
export function searchFromStart(pattern: Pattern, subject: Subject, keepsCaptures: boolean): Pattern {
  const search =
    searchMixed(pattern, subject, keepsCaptures) ?? sequenceOf(splitSearch(pattern, subject, keepsCaptures));
  return keepsCaptures ? search : joinRepeats(search);
}

const gap = (keepsCaptures: boolean): Pattern =>
  repeat(ANY_BYTE, 0, Infinity, keepsCaptures ? "lazy" : "greedy");

/** Handles leading alternatives of which only some are anchored, such as `(?:^|/)`, with no test for the start. */
function searchMixed(pattern: Pattern, subject: Subject, keepsCaptures: boolean): Pattern | undefined {
  const [first, ...rest] = itemsOf(pattern);
  if (first?.kind !== "alternatives" || !hasStart(first) || isAnchored(pattern)) return undefined;
  const anchored = first.options.filter(isAnchored);
  const floating = first.options.filter((option) => !isAnchored(option));
  const tail = resolveStart(sequenceOf(rest), placeAfter(first, "unknown"), subject);
  if (!keepsCaptures)
    return sequence(eitherInAnyOrder(first.options.map((option) => searchOption(option, subject))), tail);
  // Anchored options move to the front, which they may only do past those that fail at the start.
  const overtaken = first.options.slice(0, first.options.findLastIndex(isAnchored) + 1);
  if (overtaken.some((option) => !isAnchored(option) && !isNothing(resolveStart(option, "start", subject)))) {
    return undefined;
  }
  const atStart = anchored.map((option) => resolveStart(option, "start", subject));
  const anywhere = sequence(gap(true), resolveStart(alternatives(floating), "unknown", subject));
  return sequence(eitherOf([...atStart, anywhere]), tail);
}

/** More follows an option, so it must be free to match anywhere even if it always matches at the start. */
function searchOption(option: Pattern, subject: Subject): Pattern {
  if (isAnchored(option)) return resolveStart(option, "start", subject);
  const mixed = searchMixed(option, subject, false);
  return joinRepeats(mixed ?? sequence(gap(false), resolveStart(option, "unknown", subject)));
}
