import {
  ANYTHING,
  ANY_BYTE,
  alternatives,
  look,
  mapParts,
  repeat,
  sequence,
  sequenceOf,
} from "../build-pattern.js";
import { ALL_BYTES } from "../byte-set.js";
import { hasBackreference } from "../inspect-pattern.js";
import type { Languages } from "../languages/languages.js";
import { firstBytes, isAssertion, maxLength, minLength, oneByteOf } from "../measure-pattern.js";
import type { Pattern } from "../pattern.js";
import { contains, isEnd } from "../walk-pattern.js";

/** What is known of the rest of a pattern. */
interface Follower {
  /** It fails when the next byte is not one of these. */
  readonly accepts: bigint;
  readonly cannotFail: boolean;
}

const NO_FOLLOWER: Follower = { accepts: ALL_BYTES, cannotFail: true };

/** Whether all matches that begin at one place end at one place. */
export function hasOneEnd(pattern: Pattern, languages: Languages): boolean {
  if (minLength(pattern) === maxLength(pattern)) return true;
  const span = languages.spanning(pattern);
  const longer = languages.spanning(sequence(pattern, ANY_BYTE, ANYTHING));
  return languages.isEmpty(languages.and(span, longer));
}

/** Drops atomic groups and possessive marks that change nothing, and turns others into lookaheads. */
export function dropAtomic(pattern: Pattern, languages: Languages): Pattern {
  function visit(part: Pattern, next: Follower): Pattern {
    switch (part.kind) {
      case "sequence": {
        let rest = next;
        const items = part.items.toReversed().map((item) => {
          const changed = visit(item, rest);
          rest = precede(item, rest);
          return changed;
        });
        return sequenceOf(items.reverse());
      }
      case "atomic":
        return release(visit(part.body, NO_FOLLOWER), next);
      case "look":
        return mapParts(part, (body) => visit(body, NO_FOLLOWER));
      case "repeat": {
        if (part.mode === "possessive") return release(visit({ ...part, mode: "greedy" }, NO_FOLLOWER), next);
        const again = { accepts: next.accepts | precede(part.body, next).accepts, cannotFail: false };
        return mapParts(part, (body) => visit(body, part.max > 1 ? again : next));
      }
      default:
        return mapParts(part, (inner) => visit(inner, next));
    }
  }

  function release(body: Pattern, next: Follower): Pattern {
    if (next.cannotFail || hasOneEnd(body, languages)) return body;
    const members = body.kind === "repeat" && body.mode === "greedy" ? oneByteOf(body.body) : undefined;
    if (body.kind !== "repeat" || members === undefined) return { kind: "atomic", body };
    if ((members & next.accepts) === 0n) return body;
    const stopped = sequence(repeat(body.body, body.min, body.max - 1), look(body.body, { negated: true }));
    return body.max === Infinity ? stopped : alternatives([repeat(body.body, body.max, body.max), stopped]);
  }

  // With a backreference, what a group holds decides the match as well as where it ends.
  return hasBackreference(pattern) ? pattern : visit(pattern, NO_FOLLOWER);
}

function precede(part: Pattern, next: Follower): Follower {
  if (isEnd(part)) return { accepts: 0n, cannotFail: false };
  if (part.kind === "group") return precede(part.body, next);
  if (part.kind === "sequence") return part.items.reduceRight((rest, item) => precede(item, rest), next);
  const mayBeEmpty = minLength(part) === 0;
  return {
    accepts:
      part.kind === "alternatives"
        ? part.options.reduce((bytes, option) => bytes | precede(option, next).accepts, 0n)
        : firstBytes(part) | (mayBeEmpty ? next.accepts : 0n),
    cannotFail: next.cannotFail && mayBeEmpty && !contains(part, isAssertion),
  };
}
