import { groupIndexes, minLength, printPcre, type Pattern } from "../../../src/built-in.js";
import { attempt, hex, Inexpressible } from "./syntax.js";

interface JsRegex {
  readonly literal: string;
  /** For each group's index in the pattern, its number in the literal. */
  readonly numberOf: ReadonlyMap<number, number>;
}

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const ANCHORS = { start: "^", end: "$", "word-edge": "\\b", "not-word-edge": "\\B" };
const UPPER = ((1n << 26n) - 1n) << 65n;

const has = (members: bigint, byte: number): boolean => ((members >> BigInt(byte)) & 1n) === 1n;
const bothCases = (members: bigint): bigint =>
  members | ((members & UPPER) << 32n) | ((members >> 32n) & UPPER);

const printByte = (byte: number, special: RegExp): string =>
  byte < 32 || byte > 126 ? hex(byte) : String.fromCharCode(byte).replace(special, "\\$&");

function listed(members: bigint): string {
  const isNegated = has(members, 0) && has(members, 255);
  const isIn = (byte: number): boolean => byte >= 0 && byte < 256 && has(members, byte) !== isNegated;
  const list = BYTES.filter(isIn).map((byte) =>
    isIn(byte - 1) && isIn(byte + 1) ? (isIn(byte - 2) ? "" : "-") : printByte(byte, /[\\[\]^-]/),
  );
  return `[${isNegated ? "^" : ""}${list.join("")}]`;
}

function spells(source: string, flags: string, members: bigint): boolean {
  if (/[^ -~]|^\[\^?\]|\[:/.test(source)) return false;
  try {
    const regex = new RegExp(`^${source}$`, flags);
    return BYTES.every((byte) => regex.test(String.fromCharCode(byte)) === has(members, byte));
  } catch {
    return false;
  }
}

/** The groups that take part in every match. */
export function certainGroups(pattern: Pattern): number[] {
  if (pattern.kind === "sequence") return pattern.items.flatMap(certainGroups);
  if (pattern.kind === "group") return [pattern.index, ...certainGroups(pattern.body)];
  const isEntered =
    pattern.kind === "case" || pattern.kind === "atomic" || (pattern.kind === "repeat" && pattern.min > 0);
  return isEntered ? certainGroups(pattern.body) : [];
}

interface Place {
  readonly ignoresCase: boolean;
  readonly isBehind: boolean;
  /** Whether it matters which of several possible matches is found. */
  readonly isExact: boolean;
  /** The groups that have certainly matched by now. */
  readonly matched: readonly number[];
}

class Printer {
  readonly numberOf = new Map([[0, 0]]);
  #groups = 0;

  constructor(
    private readonly flags: string,
    private readonly read: ReadonlySet<number>,
  ) {}

  body(pattern: Pattern, place: Place): string {
    if (pattern.kind === "case") return this.body(pattern.body, { ...place, ignoresCase: pattern.ignored });
    if (pattern.kind !== "alternatives") return this.#item(pattern, place);
    return pattern.options.length > 0
      ? pattern.options.map((option) => this.body(option, place)).join("|")
      : "[]";
  }

  #item(pattern: Pattern, place: Place): string {
    switch (pattern.kind) {
      case "bytes":
        return Array.from(pattern.bytes, (byte) => this.#byte(byte, place)).join("");
      case "set": {
        // JavaScript's \s and its i flag know more than ASCII, so each spelling is tried on every byte.
        const members = place.ignoresCase ? bothCases(pattern.members) : pattern.members;
        const spellings = [pattern.source ?? "", printPcre({ kind: "set", members }).source, listed(members)];
        const source = spellings.find(
          (one) => /^(?:\.|\\\w|\[.*\])$/.test(one) && spells(one, this.flags, members),
        );
        if (source === undefined && this.flags.includes("i")) throw new Inexpressible();
        return source ?? listed(members);
      }
      case "anchor":
        return ANCHORS[pattern.at];
      case "case":
        return this.#item(pattern.body, { ...place, ignoresCase: pattern.ignored });
      case "sequence": {
        const matched = [...place.matched];
        const items = pattern.items.map((item) => {
          const source = this.#item(item, { ...place, matched });
          matched.push(...certainGroups(item));
          return source;
        });
        return items.join("");
      }
      case "alternatives":
        return `(?:${this.body(pattern, place)})`;
      case "repeat":
        return this.#repeat(pattern, place);
      case "group":
        this.numberOf.set(pattern.index, ++this.#groups);
        return `(${this.body(pattern.body, place)})`;
      case "atomic": {
        if (place.isBehind) throw new Inexpressible();
        // Nothing backtracks into a lookahead, and the reference then consumes what it matched.
        const number = ++this.#groups;
        return `(?:(?=(${this.body(pattern.body, { ...place, isExact: true })}))\\${number})`;
      }
      case "look": {
        const body = this.body(pattern.body, { ...place, isBehind: pattern.behind });
        return `(?${pattern.behind ? "<" : ""}${pattern.negated ? "!" : "="}${body})`;
      }
      case "backreference": {
        // A reference to an unset group fails in PCRE, and matches in JavaScript.
        const number = place.matched.includes(pattern.index) ? this.numberOf.get(pattern.index) : undefined;
        if (number === undefined || place.ignoresCase || place.isBehind || this.flags.includes("i"))
          throw new Inexpressible();
        return `(?:\\${number})`;
      }
    }
  }

  #byte(character: string, { ignoresCase }: Place): string {
    const byte = character.charCodeAt(0);
    const isLetter = /[A-Za-z]/.test(character);
    if (this.flags.includes("i")) {
      if (byte > 127 || (isLetter && !ignoresCase)) throw new Inexpressible();
    } else if (isLetter && ignoresCase) return `[${character.toUpperCase()}${character.toLowerCase()}]`;
    return printByte(byte, /[\\/.^$|()[\]*+?{}]/);
  }

  #repeat(repeat: Pattern & { kind: "repeat" }, place: Place): string {
    const { body, min, max, mode } = repeat;
    if (mode === "possessive")
      return this.#item({ kind: "atomic", body: { ...repeat, mode: "greedy" } }, place);
    // JavaScript refuses a round that matches nothing, and forgets the captures of earlier rounds.
    if (place.isExact && minLength(body) === 0 && min !== max) {
      if (max > 1) throw new Inexpressible();
      return mode === "lazy" ? `(?:|${this.body(body, place)})` : `(?:${this.body(body, place)}|)`;
    }
    if (
      max > 1 &&
      groupIndexes(body).some((index) => this.read.has(index) && !certainGroups(body).includes(index))
    )
      throw new Inexpressible();
    const isAtom =
      body.kind === "set" || body.kind === "group" || (body.kind === "bytes" && body.bytes.length === 1);
    const atom = isAtom ? this.#item(body, place) : `(?:${this.body(body, place)})`;
    return atom + printBounds(min, max) + (mode === "lazy" ? "?" : "");
  }
}

function printBounds(min: number, max: number): string {
  if (max === Infinity) return ["*", "+"][min] ?? `{${min},}`;
  return min === max ? `{${min}}` : min === 0 && max === 1 ? "?" : `{${min},${max}}`;
}

/** A regex for strings of bytes, which captures what PCRE does in the groups that are `read`. @throws Inexpressible */
export function toJsRegex(pattern: Pattern, read: ReadonlySet<number>): JsRegex {
  const pcre = printPcre(pattern, { hoistCase: true });
  const isExact = read.size > 0 || /\\[1-9g]/.test(pcre.source);
  function print(caseFlag: string): JsRegex {
    const printer = new Printer(`${caseFlag}s`, read);
    const source = printer.body(pattern, { ignoresCase: false, isBehind: false, isExact, matched: [] });
    const dotFlag = source.replace(/\\./g, "").includes(".") ? "s" : "";
    return { literal: `/${source || "(?:)"}/${caseFlag}${dotFlag}`, numberOf: printer.numberOf };
  }
  return (pcre.ignoreCase ? attempt(() => print("i")) : undefined) ?? print("");
}
