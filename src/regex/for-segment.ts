import {
  EMPTY,
  END,
  NOTHING,
  NOT_SLASH,
  alternatives,
  literal,
  look,
  mapParts,
  repeat,
  sequence,
  sequenceOf,
} from "./build-pattern.js";
import { SLASH } from "./byte-set.js";
import { factorEnd } from "./factor-options.js";
import { minLength } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { hasStart, isAnchored } from "./resolve-start.js";
import { contains, isEmptySequence, isEnd, isStart } from "./walk-pattern.js";
import { NO_GROUPS, joinRepeats, trim, withoutCaptures } from "./without-captures.js";

const SEPARATOR = literal("/");
const REST_OF_SEGMENT = repeat(NOT_SLASH, 0, Infinity);
const AFTER_SEPARATOR = look(SEPARATOR, { behind: true });

/** What `$` becomes: as the last thing in the pattern, anywhere else, and when there is none. */
const ENDINGS = {
  last: { final: END, inner: END, absent: sequence(REST_OF_SEGMENT, END) },
  any: { final: alternatives([SEPARATOR, END]), inner: look(NOT_SLASH, { negated: true }), absent: EMPTY },
};

/** Turns a pattern for a base name into one for a URL path whose last segment, or any segment, matches it. */
export function forSegment(pattern: Pattern, where: "last" | "any"): Pattern {
  const name = factorEnd(withoutSlashes(withoutCaptures(pattern, NO_GROUPS)));
  if (isEmptySequence(name)) return EMPTY;
  const ending = ENDINGS[where];

  function inner(part: Pattern): Pattern {
    if (isStart(part)) return AFTER_SEPARATOR;
    return isEnd(part) ? ending.inner : mapParts(part, inner);
  }

  /** At an edge of the pattern an anchor may consume the slash, which needs no lookaround. */
  function outer(part: Pattern, opens: boolean, closes: boolean): Pattern {
    if (closes && !contains(part, isEnd)) return sequence(outer(part, opens, false), ending.absent);
    if (closes && isEnd(part)) return ending.final;
    if (opens && isStart(part)) return SEPARATOR;
    if (part.kind === "alternatives") return mapParts(part, (option) => outer(option, opens, closes));
    if (part.kind !== "sequence" || !(closes || hasStart(part))) {
      return sequence(inner(part), closes ? ending.absent : EMPTY);
    }
    const last = part.items.length - 1;
    return sequenceOf(part.items.map((item, at) => outer(item, opens && at === 0, closes && at === last)));
  }

  const path = outer(name, true, true);
  // An empty match could be found before the path's first slash, where there is no segment.
  if (where === "any" && minLength(name) === 0 && !isAnchored(name)) {
    return sequence(SEPARATOR, REST_OF_SEGMENT, inner(name));
  }
  return trim(joinRepeats(path));
}

function withoutSlashes(pattern: Pattern): Pattern {
  if (pattern.kind === "bytes") return pattern.bytes.includes("/") ? NOTHING : pattern;
  if (pattern.kind !== "set") return mapParts(pattern, withoutSlashes);
  if ((pattern.members & SLASH) === 0n) return pattern;
  return pattern.members === SLASH ? NOTHING : { kind: "set", members: pattern.members ^ SLASH };
}
