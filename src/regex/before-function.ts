// Patterns for a value as it comes, made from patterns for that value after a function has changed it.
import { alternatives, literalBytes, mapParts, NOTHING, normalise, sequenceOf } from "./build-pattern.js";
import { bitOf, bytesIn, foldCase, LOWER, setOf, UPPER } from "./byte-set.js";
import type { Pattern } from "./pattern.js";
import { contains, literalOf } from "./walk-pattern.js";

/** Matches just the subjects that `pattern` matches once they are put in that case. */
export function beforeCaseChange(pattern: Pattern, to: "lower" | "upper"): Pattern {
  const gone = to === "lower" ? UPPER : LOWER;
  const change = (part: Pattern): Pattern => {
    switch (part.kind) {
      case "bytes":
        return setOf(part.bytes) & gone ? NOTHING : literalBytes(part.bytes, true);
      case "set": {
        const members = foldCase(part.members & ~gone);
        if (members === part.members) return part;
        return members === 0n ? NOTHING : { kind: "set", members };
      }
      case "backreference":
        return { kind: "case", ignored: true, body: part };
      case "case":
        return part;
      default:
        return mapParts(part, change);
    }
  };
  return change(normalise(pattern));
}

const hexDigits = (digits: readonly number[]): Pattern => ({
  kind: "set",
  members: foldCase(setOf(digits.map((digit) => digit.toString(16)).join(""))),
});

function plainOrEscaped(members: bigint): Pattern {
  const bytes = bytesIn(members);
  const escaped = sequenceOf([
    literalBytes("%"),
    hexDigits(bytes.map((byte) => byte >> 4)),
    hexDigits(bytes.map((byte) => byte & 15)),
  ]);
  return alternatives([{ kind: "set", members }, escaped]);
}

/** Matches at least the subjects that `pattern` matches once they are percent-decoded. */
export function beforeUnescaping(pattern: Pattern): Pattern | undefined {
  const looksAround = (part: Pattern): boolean =>
    ["look", "backreference", "atomic"].includes(part.kind) ||
    (part.kind === "repeat" && part.mode === "possessive");
  const change = (part: Pattern): Pattern => {
    if (part.kind === "set") return plainOrEscaped(part.members);
    if (part.kind === "anchor" && part.at.endsWith("edge")) return sequenceOf([]);
    const word = literalOf(part);
    if (!word) return mapParts(part, change);
    const bits = Array.from(word.bytes, (byte) => bitOf(byte.charCodeAt(0)));
    return sequenceOf(bits.map((bit) => plainOrEscaped(word.ignoreCase ? foldCase(bit) : bit)));
  };
  return contains(pattern, looksAround) ? undefined : change(normalise(pattern));
}
