import {
  ANY_BYTE,
  END,
  START,
  alternatives,
  literalBytes,
  look,
  repeat,
  sequence,
  sequenceOf,
} from "../build-pattern.js";
import { complement, setOf } from "../byte-set.js";
import { fromBytes } from "../bytes.js";
import { VERTICAL_SPACE, classMembers } from "./class-members.js";
import { hasBackreference } from "../inspect-pattern.js";
import { maxLength, minLength } from "../measure-pattern.js";
import type { Pattern } from "../pattern.js";
import {
  InvalidPattern,
  UnsupportedPattern,
  type FlagChange,
  type Item,
  type Opening,
  type Options,
  type PcreSymbol,
  type Quantifier,
} from "./pcre-syntax.js";
import { isNothing } from "../walk-pattern.js";

/** The flags that the pattern itself has turned on or off, by letter. */
type Flags = Readonly<Partial<Record<string, boolean>>>;

const NEWLINE = literalBytes("\n");
const NOT_NEWLINE: Pattern = { kind: "set", members: complement(setOf("\n")), source: "[^\\n]" };
const LINE_START = alternatives([START, sequence(look(NEWLINE, { behind: true }), look(ANY_BYTE))]);
const LINE_END = look(NOT_NEWLINE, { negated: true });
const LINE_BREAK = alternatives([literalBytes("\r\n"), { kind: "set", members: VERTICAL_SPACE }]);

const SYMBOLS: Readonly<Record<PcreSymbol, Pattern>> = {
  ".": ANY_BYTE,
  "^": START,
  $: END,
  A: START,
  b: { kind: "anchor", at: "word-edge" },
  B: { kind: "anchor", at: "not-word-edge" },
  C: ANY_BYTE,
  G: START,
  N: NOT_NEWLINE,
  R: { kind: "atomic", body: LINE_BREAK },
  z: END,
  Z: look(sequence(repeat(NEWLINE, 0, 1), END)),
};
const REPEATABLE_SYMBOLS = ".CNR";

/** Gives the syntax its meaning. Throws `InvalidPattern` or `UnsupportedPattern`. */
export function lowerPcre(syntax: Options, ignoreCase: boolean): Pattern {
  const flags = ignoreCase ? { i: true } : {};
  const first = new Lowering(flags, undefined);
  const pattern = alternatives(first.options(syntax));
  // A reference may point at a later group, so it can be resolved only once all groups are known.
  return first.hasReference ? alternatives(new Lowering(flags, first.groupNames).options(syntax)) : pattern;
}

class Lowering {
  /** One entry for each group opened so far. */
  readonly groupNames: (string | undefined)[] = [];
  hasReference = false;

  constructor(
    private flags: Flags,
    private readonly allGroupNames: readonly (string | undefined)[] | undefined,
  ) {}

  options(options: Options): Pattern[] {
    return options.map((items) => this.items(items));
  }

  private items(items: readonly Item[]): Pattern {
    const parts: Pattern[] = [];
    // Text waits here, because a quantifier takes only its last byte.
    let text = "";
    let repeatable = false;
    for (const item of items) {
      const bytes =
        item.type === "text" ? item.bytes : item.type === "number" ? this.octal(item.digits) : undefined;
      if (bytes !== undefined) {
        text += bytes;
        repeatable ||= bytes !== "";
        continue;
      }
      if (item.type === "quantifier") {
        if (text) parts.push(this.text(text.slice(0, -1)), this.text(text.slice(-1)));
        const body = parts.pop();
        if (!body || !repeatable) throw new InvalidPattern("a quantifier has nothing to repeat");
        parts.push(this.repeat(body, item));
        repeatable = false;
      } else {
        if (text) parts.push(this.text(text));
        if (item.type === "flags") this.change(item.flags);
        else parts.push(this.atom(item));
        repeatable =
          item.type === "symbol" ? REPEATABLE_SYMBOLS.includes(item.symbol) : item.type !== "flags";
      }
      text = "";
    }
    if (text) parts.push(this.text(text));
    return sequenceOf(parts);
  }

  private atom(item: Exclude<Item, { type: "quantifier" | "flags" }>): Pattern {
    switch (item.type) {
      case "text":
        return this.text(item.bytes);
      case "symbol":
        if (item.symbol === "." && this.flags.s === false) return NOT_NEWLINE;
        if (item.symbol === "^" && this.flags.m) return LINE_START;
        return item.symbol === "$" && this.flags.m ? LINE_END : SYMBOLS[item.symbol];
      case "class": {
        const members = classMembers(item, this.flags.i === true);
        return this.keepCase({ kind: "set", members, source: fromBytes(item.source) });
      }
      case "number":
        return this.reference(Number(item.digits));
      case "reference":
        return this.reference(item.name ?? this.absolute(item.number ?? ""));
      case "group": {
        const outer = this.flags;
        const group = this.group(item.opening, item.body);
        this.flags = outer;
        return group;
      }
    }
  }

  private text(bytes: string): Pattern {
    return this.keepCase(literalBytes(bytes, this.flags.i));
  }

  /** After `(?-i)`, case matters even if the whole pattern is made caseless later. */
  private keepCase(body: Pattern): Pattern {
    return this.flags.i === false ? { kind: "case", ignored: false, body } : body;
  }

  private repeat(body: Pattern, { min, max, suffix }: Quantifier): Pattern {
    if (suffix === "+") return repeat(body, min, max, "possessive");
    return repeat(body, min, max, (suffix === "?") === (this.flags.U === true) ? "greedy" : "lazy");
  }

  private change({ reset, on, off }: FlagChange): void {
    const flags = { ...this.flags };
    for (const letter of reset ? "imns" : "") flags[letter] = false;
    for (const letter of on) flags[letter] = true;
    for (const letter of off) flags[letter] = false;
    this.flags = flags;
  }

  private group(opening: Opening, body: Options): Pattern {
    switch (opening.kind) {
      case "plain":
        this.change(opening.flags);
        return alternatives(this.options(body));
      case "capture":
        return this.capture(opening.name, body);
      case "atomic":
        return { kind: "atomic", body: alternatives(this.options(body)) };
      case "look": {
        const options = this.options(body);
        if (opening.behind) options.forEach(checkFixedLength);
        return look(alternatives(options), opening);
      }
      case "branch-reset": {
        const before = this.groupNames.length;
        const options = body.map((items) => {
          const known = this.groupNames.length;
          const option = this.items(items);
          if (known > before && this.groupNames.length > known) {
            throw new UnsupportedPattern("groups that share a number");
          }
          return option;
        });
        return alternatives(options);
      }
    }
  }

  private capture(name: string | undefined, options: Options): Pattern {
    if (name === undefined && this.flags.n) return alternatives(this.options(options));
    if (name !== undefined && !this.flags.J && this.groupNames.includes(name)) {
      throw new InvalidPattern(`two groups are named ${name}`);
    }
    const index = this.groupNames.push(name);
    const body = alternatives(this.options(options));
    return name === undefined ? { kind: "group", index, body } : { kind: "group", index, name, body };
  }

  /** The bytes that `\digits` stands for, unless it is a backreference. */
  private octal(digits: string): string | undefined {
    const octal = /^[0-7]{1,3}/.exec(digits)?.[0];
    if (octal === undefined || Number(digits) <= Math.max(9, this.groupNames.length)) return undefined;
    const code = parseInt(octal, 8);
    if (code > 255) throw new InvalidPattern("a character code is above 255");
    return String.fromCharCode(code) + digits.slice(octal.length);
  }

  private absolute(number: string): number {
    const value = Number(number);
    if (value === 0) return 0;
    if (value < 0) return this.groupNames.length + value + 1;
    return number.startsWith("+") ? this.groupNames.length + value : value;
  }

  private reference(target: string | number): Pattern {
    this.hasReference = true;
    const names = this.allGroupNames;
    if (!names) return { kind: "backreference", index: 0 };
    const index = typeof target === "number" ? target : names.indexOf(target) + 1;
    if (index < 1 || index > names.length)
      throw new InvalidPattern("it refers to a group that does not exist");
    if (typeof target === "string" && names.includes(target, index)) {
      throw new UnsupportedPattern("a reference to a name that several groups share");
    }
    const body: Pattern = { kind: "backreference", index };
    return this.flags.i === undefined ? body : { kind: "case", ignored: this.flags.i, body };
  }
}

function checkFixedLength(option: Pattern): void {
  if (isNothing(option) || minLength(option) >= maxLength(option)) return;
  if (hasBackreference(option)) {
    throw new UnsupportedPattern("a backreference in a lookbehind");
  }
  throw new InvalidPattern("a lookbehind has no fixed length");
}
