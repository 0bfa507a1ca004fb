import { bytesIn, DIGITS, LOWER, ranges } from "../../../regex/byte-set.js";
import { matchPattern } from "../../../regex/match-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import type { Random } from "./random.js";

const PREFERRED = [LOWER | DIGITS, ranges("!~"), ranges(" ~")];
const LONGEST = 500;
const TRIES = 5;

function draw(pattern: Pattern, random: Random, groups: Map<number, string>): string {
  const inner = (one: Pattern | undefined) => (one ? draw(one, random, groups) : "");
  switch (pattern.kind) {
    case "bytes":
      return pattern.bytes;
    case "set": {
      const members = PREFERRED.map((set) => set & pattern.members).find(Boolean) ?? pattern.members;
      return String.fromCharCode(random.pick(bytesIn(members)) ?? 97);
    }
    case "sequence":
      return pattern.items.map(inner).join("");
    case "alternatives":
      return inner(random.pick(pattern.options));
    case "repeat": {
      const count = Math.min(pattern.min + random.below(4), pattern.max, LONGEST);
      let drawn = "";
      for (let done = 0; done < count && drawn.length < LONGEST; done++) drawn += inner(pattern.body);
      return drawn;
    }
    case "group": {
      const drawn = inner(pattern.body);
      groups.set(pattern.index, drawn);
      return drawn;
    }
    case "atomic":
    case "case":
      return inner(pattern.body);
    case "backreference":
      return groups.get(pattern.index) ?? "";
    case "look":
    case "anchor":
      return "";
  }
}

/** Bytes that most likely match: lookarounds are met by trying again. */
export function samplePattern(pattern: Pattern, random: Random): string {
  let sample = "";
  for (let tries = 0; tries < TRIES; tries++) {
    sample = draw(pattern, random, new Map());
    if (Array.isArray(matchPattern(pattern, sample))) break;
  }
  return sample;
}
