import type { Part, Text } from "../../../flow/text.js";
import { hasByte } from "../../../regex/byte-set.js";
import { groupBody } from "../../../regex/inspect-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import { contains } from "../../../regex/walk-pattern.js";
import { RULE_MATCH } from "../../site/rewrite.js";

/** What [B], [BCTLS] and [BNE] ask for. */
export interface Escaping {
  isOn: boolean;
  /** The printable characters to escape, when not all. */
  only?: string;
  except?: string;
}

/** Any other character means the same to the receiver whether it is escaped or not. */
const MEANINGFUL = ["&", "=", "+", "%"];

export const changesMeaning = ({ isOn, only }: Escaping): boolean =>
  isOn && (only === undefined || MEANINGFUL.some((character) => only.includes(character)));

function mayHold(part: Part, character: string, pattern: Pattern): boolean {
  if (part.kind !== "capture") return false;
  if (part.match !== RULE_MATCH) return true;
  const body = part.group === 0 ? pattern : groupBody(pattern, part.group);
  const accepts = (piece: Pattern): boolean =>
    piece.kind === "backreference" ||
    (piece.kind === "bytes" && piece.bytes.includes(character)) ||
    (piece.kind === "set" && hasByte(piece.members, character.charCodeAt(0)));
  return body !== undefined && contains(body, accepts);
}

/** Lists the characters that the Flow's `escape` would change in this rule's captures, and Apache would not. */
export function escapedInExcess({ only, except }: Escaping, substitution: Text, pattern: Pattern): string {
  const captures = substitution.flatMap((part) => (part.kind === "call" ? part.argument : []));
  return MEANINGFUL.filter((character) => only?.includes(character) === false || except?.includes(character))
    .filter((character) => captures.some((part) => mayHold(part, character, pattern)))
    .map((character) => `"${character}"`)
    .join(", ");
}
