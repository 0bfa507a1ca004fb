import { ALL_BYTES, DIGITS, SPACE, WORD, bytesIn, complement, hasByte } from "../byte-set.js";
import { WIDE_CHARACTER, fromBytes } from "../bytes.js";
import { parsePattern } from "./parse-pattern.js";
import type { PatternOf } from "../walk-pattern.js";

const NEEDS_CARE = new RegExp(`${WIDE_CHARACTER.source}|[^ -~]|[\\\\.^$|()[\\]*+?{}]`, "g");
const INVISIBLE = /[\p{C}\p{Z}]/u;

export const hexEscape = (byte: number): string => `\\x${byte.toString(16).toUpperCase().padStart(2, "0")}`;

export function printBytes(bytes: string): string {
  return bytes.replace(NEEDS_CARE, (found) => {
    if (found >= " " && found <= "~") return `\\${found}`;
    if (found.length > 1 && !INVISIBLE.test(fromBytes(found))) return fromBytes(found);
    return Array.from(found, (byte) => hexEscape(byte.charCodeAt(0))).join("");
  });
}

const SHORT_FORMS: ReadonlyMap<bigint, string> = new Map([
  [ALL_BYTES, "."],
  [0n, "[^\\s\\S]"],
  [DIGITS, "\\d"],
  [complement(DIGITS), "\\D"],
  [WORD, "\\w"],
  [complement(WORD), "\\W"],
  [SPACE, "\\s"],
  [complement(SPACE), "\\S"],
]);

/** Printable, and with no escape that other engines read differently. */
const PORTABLE_SOURCE = /^(?:[ -[\]-~]|[\p{L}\p{N}]|\\(?:[ -/:-@[-`{-~dDsSwWnrt]|x[0-9A-Fa-f]{2}))+$/u;

/** Names no letter, not even through a range, so that the `i` flag cannot change it. */
const WITHOUT_LETTERS = /^(?:0-9|[^A-Za-z\\-]|\\[dDsSwW.])+$/;

export function printSet({ members, source }: Omit<PatternOf<"set">, "kind">, ignoreCase: boolean): string {
  if (source !== undefined && PORTABLE_SOURCE.test(source)) {
    const spelling = source.replace(/\\(.)/g, (escape, character) => (character === "/" ? "/" : escape));
    if (spells(spelling, members, ignoreCase)) return spelling;
  }
  const short = SHORT_FORMS.get(members);
  if (short !== undefined) return short;
  if ((members & (members - 1n)) === 0n) return printBytes(String.fromCharCode(...bytesIn(members)));
  const negated = hasByte(members, 0) && hasByte(members, 255);
  return negated ? `[^${listMembers(complement(members))}]` : `[${listMembers(members)}]`;
}

/** A spelling may have been written under another setting of the `i` flag than the one now in force. */
function spells(source: string, members: bigint, ignoreCase: boolean): boolean {
  if (WITHOUT_LETTERS.test(source)) return true;
  const parsed = parsePattern(source, ignoreCase);
  return "pattern" in parsed && parsed.pattern.kind === "set" && parsed.pattern.members === members;
}

function listMembers(members: bigint): string {
  let list = "";
  let rest = members;
  for (const named of [WORD, SPACE]) {
    if ((rest & named) !== named) continue;
    list += SHORT_FORMS.get(named) ?? "";
    rest ^= named;
  }
  const bytes = bytesIn(rest);
  for (let at = 0; at < bytes.length; at++) {
    const from = bytes[at] ?? 0;
    let length = 1;
    while (bytes[at + length] === from + length) length++;
    list += printMember(from);
    if (length < 3) continue;
    list += `-${printMember(from + length - 1)}`;
    at += length - 1;
  }
  return list;
}

function printMember(byte: number): string {
  if (byte < 32 || byte > 126) return hexEscape(byte);
  return String.fromCharCode(byte).replace(/[\\[\]^-]/, "\\$&");
}
