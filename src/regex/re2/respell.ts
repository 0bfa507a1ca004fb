import { bitOf, byteRange, complement } from "../byte-set.js";
import { WIDE_CHARACTER, fromBytes, toBytes } from "../bytes.js";
import { regex } from "../pcre/parse-pattern.js";
import { hexEscape, printSet } from "../pcre/print-bytes.js";
import type { PatternOf } from "../walk-pattern.js";
import { HIGH_BYTES, runeRanges, splitsCharacters } from "./rune-ranges.js";

export type Unit = "runes" | "bytes";

const ASCII = byteRange(0, 127);
const CLASS_MEMBER = String.raw`[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[ -,.-Z^-~]|\\[-./\\^$|()[\]*+?dswnrt]`;
const PORTABLE_CLASS = new RegExp(String.raw`^\[\^?-?(?:${CLASS_MEMBER})+-?\]$`);
const TOKEN = /(?:\\x[89A-F][\dA-F]|[^\0-\x7f])+|\[(?:\\.|[^\\\]])*\]|\\.|[.`"]/gsu;
const CHARACTER_OR_BYTE = new RegExp(`${WIDE_CHARACTER.source}|.`, "gs");

/** PCRE's `\s` takes a vertical tab and Go's does not. */
const OUTSIDE_CLASS: Readonly<Record<string, string>> = { "\\s": "[\\s\\v]", "\\S": "[^\\s\\v]" };

/** Whether Go and Rust read the author's spelling as PCRE does. To Rust, `&&` and `~~` are operators. */
export const isPortableClass = ({ source = "" }: PatternOf<"set">): boolean =>
  PORTABLE_CLASS.test(source) && !/&&|~~/.test(source);

/** Rewrites the tokens of `printPcre`'s output that RE2, or the config around it, would read differently. */
export function respell(pcre: string, unit: Unit): string {
  // Go knows the case of every letter, and Apache only of ASCII's.
  const keepCase = (source: string): string => (pcre.includes("(?i") ? `(?-i:${source})` : source);

  function wideSet(members: bigint): string {
    if (!splitsCharacters(members)) return `[^${listed(complement(members))}]`;
    const ranges = runeRanges(members).map(([from, to]) =>
      from === to ? printRune(from) : `${printRune(from)}-${printRune(to)}`,
    );
    const list = listed(members & ASCII) + ranges.join("");
    return list ? keepCase(`[${list}]`) : printSet({ members: 0n }, false);
  }

  function wideText(bytes: string): string {
    if (unit === "bytes") return Array.from(bytes, (byte) => hexEscape(byte.charCodeAt(0))).join("");
    return bytes.replace(CHARACTER_OR_BYTE, (found) => {
      if (found.length === 1) return wideSet(bitOf(found.charCodeAt(0)));
      const character = fromBytes(found);
      const rune = printRune(character.codePointAt(0) ?? 0);
      return character.toLowerCase() === character.toUpperCase() ? rune : keepCase(rune);
    });
  }

  function respellClass(token: string): string {
    if (token === "[^\\s\\S]") return token;
    const set = unit === "runes" && /\\x[89A-F]/.test(token) ? regex(token) : undefined;
    if (set?.kind !== "set") return escapeMembers(token);
    return (set.members & HIGH_BYTES) === 0n ? `[${listed(set.members)}]` : wideSet(set.members);
  }

  const source = pcre
    .replace(TOKEN, (token) => {
      if (token.startsWith("[")) return respellClass(token);
      if (/^(?:\\x[89A-F]|[^\0-\x7f])/.test(token)) return wideText(unescapeBytes(token));
      return OUTSIDE_CLASS[token] ?? escapeDelimiter(token);
    })
    .replace(/^ | $/g, hexEscape(32));
  if (!pcre.match(TOKEN)?.includes(".")) return source;
  return source.startsWith("(?i)") ? `(?is)${source.slice(4)}` : `(?s)${source}`;
}

const unescapeBytes = (token: string): string =>
  toBytes(token).replace(/\\x(..)/g, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));

const escapeDelimiter = (token: string): string =>
  /^\\?[`"{]$/.test(token) ? hexEscape(token.charCodeAt(token.length - 1)) : token;

const escapeMembers = (list: string): string =>
  list.replace(/\\?./g, (token) => (token === "\\s" ? "\\s\\v" : escapeDelimiter(token)));

/** ASCII members, as they stand between brackets. */
function listed(members: bigint): string {
  if (members === ASCII) return "\\x00-\\x7F";
  // Bytes above ASCII, which are listed last, keep the printer from choosing a short form.
  const marked = printSet({ members: members | byteRange(0xf0, 0xf1) }, false);
  return escapeMembers(marked.slice(1, -"\\xF0\\xF1]".length));
}

/** Above U+00FF an escape would need braces. */
const printRune = (code: number): string =>
  code <= 0xa0 || code === 0xad ? hexEscape(code) : String.fromCodePoint(code);
