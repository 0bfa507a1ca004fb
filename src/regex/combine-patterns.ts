import { EMPTY, START, alternatives, look, mapParts, normalise, sequenceOf } from "./build-pattern.js";
import { endsWithAnchor, factorOptions, startsWithAnchor } from "./factor-options.js";
import { hasBackreference, patternKey } from "./inspect-pattern.js";
import { LAST_TEMPLATE_GROUP, type Pattern } from "./pattern.js";
import type { Subject } from "./resolve-start.js";
import { searchFromStart } from "./search-from-start.js";
import { contains, hasGroup, isEmptySequence, optionsOf } from "./walk-pattern.js";
import { NO_GROUPS, withoutCaptures } from "./without-captures.js";

const WHOLE_SUBJECT: Subject = { startTest: START, isRelative: false };

/**
 * Matches the subjects that all of `required` match and none of `forbidden`. The last required pattern keeps
 * its groups; group 0 also takes in whatever precedes its match.
 */
export function allPatterns(required: readonly Pattern[], forbidden: readonly Pattern[]): Pattern {
  const main = required.at(-1) ?? EMPTY;
  const isolate = isolator(Math.max(LAST_TEMPLATE_GROUP, highestIndex(main)));
  const lookahead = (pattern: Pattern, negated: boolean): Pattern =>
    look(searchFromStart(pattern, WHOLE_SUBJECT, false), { negated });
  const checks = [
    ...required.slice(0, -1).map((pattern) => lookahead(isolate(pattern), false)),
    lookahead(unite(forbidden.map(isolate)), true),
  ].filter((check) => !isEmptySequence(check));
  if (checks.length === 0) return main;
  return sequenceOf([START, ...checks, searchFromStart(normalise(main), WHOLE_SUBJECT, hasGroup(main))]);
}

/** Matches the subjects that any of the patterns matches. Captures are not kept. */
export function anyPattern(patterns: readonly Pattern[]): Pattern {
  return unite(patterns.map(isolator(LAST_TEMPLATE_GROUP)));
}

function unite(patterns: readonly Pattern[]): Pattern {
  const options = [
    ...new Map(patterns.flatMap(optionsOf).map((option) => [patternKey(option), option])).values(),
  ];
  if (options.some(isEmptySequence)) return EMPTY;
  const floating = options.filter((option) => !startsWithAnchor(option));
  const families = [
    options.filter(startsWithAnchor),
    floating.filter(endsWithAnchor),
    floating.filter((option) => !endsWithAnchor(option)),
  ];
  return alternatives(families.map(factorOptions));
}

/** Returns a function that drops captures, and gives the groups that backreferences need unused numbers. */
function isolator(lastTaken: number): (pattern: Pattern) => Pattern {
  let offset = lastTaken;
  const shift = (part: Pattern): Pattern => {
    if (part.kind === "group") return { kind: "group", index: part.index + offset, body: shift(part.body) };
    return part.kind === "backreference" ? { ...part, index: part.index + offset } : mapParts(part, shift);
  };
  return (pattern) => {
    const bare = withoutCaptures(pattern, NO_GROUPS);
    if (!hasBackreference(bare) && !hasGroup(bare)) return bare;
    const shifted = shift(bare);
    offset += highestIndex(bare);
    return shifted;
  };
}

function highestIndex(pattern: Pattern): number {
  let highest = 0;
  contains(pattern, (part) => {
    if (part.kind === "group" || part.kind === "backreference") highest = Math.max(highest, part.index);
    return false;
  });
  return highest;
}
