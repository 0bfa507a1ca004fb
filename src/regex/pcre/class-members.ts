import {
  ALL_BYTES,
  DIGITS,
  LOWER,
  SPACE,
  UPPER,
  WORD,
  bitOf,
  byteRange,
  bytesIn,
  complement,
  foldCase,
  ranges,
  setOf,
} from "../byte-set.js";
import { InvalidPattern, UnsupportedPattern, type ByteClass, type NamedSet } from "./pcre-syntax.js";

export const VERTICAL_SPACE = setOf("\n\v\f\r\x85");

const NAMED_SETS: Readonly<Record<"shorthand" | "posix", ReadonlyMap<string, bigint>>> = {
  shorthand: new Map([
    ["d", DIGITS],
    ["h", setOf("\t \xa0")],
    ["s", SPACE],
    ["v", VERTICAL_SPACE],
    ["w", WORD],
  ]),
  posix: new Map([
    ["alnum", UPPER | LOWER | DIGITS],
    ["alpha", UPPER | LOWER],
    ["ascii", byteRange(0, 127)],
    ["blank", setOf("\t ")],
    ["cntrl", byteRange(0, 31) | bitOf(127)],
    ["digit", DIGITS],
    ["graph", ranges("!~")],
    ["lower", LOWER],
    ["print", ranges(" ~")],
    ["punct", ranges("!/", ":@", "[`", "{~")],
    ["space", SPACE],
    ["upper", UPPER],
    ["word", WORD],
    ["xdigit", ranges("09", "AF", "af")],
  ]),
};

/** The bytes that a class accepts. */
export function classMembers({ members, negated }: ByteClass, ignoreCase: boolean): bigint {
  let listed = 0n;
  let named = 0n;
  /** The member before, when a dash after it would make a range. */
  let previous: number | "set" | undefined;
  let inRange = false;
  const add = (byte: number): void => {
    if (!inRange) listed |= bitOf(byte);
    else if (typeof previous !== "number") throw new InvalidPattern("a range in a class starts with a set");
    else if (previous > byte) throw new InvalidPattern("a range in a class is out of order");
    else listed |= byteRange(previous, byte);
    previous = inRange ? undefined : byte;
    inRange = false;
  };
  const last = members.findLast((member) => member.type !== "text" || member.bytes !== "");
  members.forEach((member) => {
    if (member.type === "text") {
      for (const byte of member.bytes) add(byte.charCodeAt(0));
    } else if (member.type === "dash") {
      if (previous === undefined || inRange || member === last) add(45);
      else inRange = true;
    } else {
      if (inRange) throw new InvalidPattern("a range in a class ends with a set");
      named |= namedMembers(member, ignoreCase);
      previous = "set";
    }
  });
  const all = (ignoreCase ? foldCase(listed) : listed) | named;
  return negated ? complement(all) : all;
}

function namedMembers({ type, name, negated }: NamedSet, ignoreCase: boolean): bigint {
  const members = type === "property" ? propertyMembers(name) : NAMED_SETS[type].get(name);
  if (members === undefined) throw new InvalidPattern(`[:${name}:] is not a POSIX class`);
  const folded = ignoreCase && type === "posix" ? foldCase(members) : members;
  return negated ? complement(folded) : folded;
}

/** Outside UTF mode, PCRE takes each byte for the code point of the same number. */
function propertyMembers(name: string): bigint {
  const category = name === "L&" ? "LC" : name;
  for (const property of [category, `Script=${name}`]) {
    try {
      const test = new RegExp(`\\p{${property}}`, "u");
      return setOf(
        String.fromCharCode(...bytesIn(ALL_BYTES).filter((byte) => test.test(String.fromCharCode(byte)))),
      );
    } catch {
      continue;
    }
  }
  throw new UnsupportedPattern(`the property \\p{${name}}`);
}
