import { normalise, sequenceOf } from "../build-pattern.js";
import { DIGITS } from "../byte-set.js";
import { NEEDS_CASE, NEEDS_NO_CASE, caseNeeds } from "../case-needs.js";
import { groupIndexes } from "../inspect-pattern.js";
import { firstBytes } from "../measure-pattern.js";
import type { Pattern } from "../pattern.js";
import { printBytes, printSet } from "./print-bytes.js";
import { isNothing, itemsOf, literalOf, optionsOf, type PatternOf } from "../walk-pattern.js";

interface PrintOptions {
  /** Groups are printed with these names, never with the author's. */
  readonly nameOf?: (index: number) => string | undefined;
  /** The caller can make the whole pattern caseless, so `(?i)` need not be printed for that. */
  readonly hoistCase?: boolean;
}

interface PrintedPattern {
  readonly source: string;
  readonly ignoreCase: boolean;
  /** For each group's `index`, the number that the group has in `source`. */
  readonly numberOf: ReadonlyMap<number, number>;
}

const ANCHORS = { start: "^", end: "$", "word-edge": "\\b", "not-word-edge": "\\B" };
const MODES = { greedy: "", lazy: "?", possessive: "+" };
const NO_MATCH = printSet({ members: 0n }, false);

/** The source assumes that `.` matches a newline and `$` only the very end. It is not quoted for any config. */
export function printPcre(pattern: Pattern, options: PrintOptions = {}): PrintedPattern {
  const normal = normalise(pattern);
  const numberOf = new Map(groupIndexes(normal).map((index, position) => [index, position + 1]));
  const ignoreCase = options.hoistCase === true && caseNeeds(normal) === NEEDS_NO_CASE;
  return { source: new Printer(numberOf, options.nameOf).body(normal, ignoreCase), ignoreCase, numberOf };
}

const flag = (ignoring: boolean): string => (ignoring ? "i" : "-i");
const needsFlag = (ignoring: boolean): number => (ignoring ? NEEDS_NO_CASE : NEEDS_CASE);

/** `ignoring` is the setting of the `i` flag at that place in the printed text. */
class Printer {
  constructor(
    private readonly numberOf: ReadonlyMap<number, number>,
    private readonly nameOf: PrintOptions["nameOf"],
  ) {}

  /** The whole pattern, or all that stands between a pair of parentheses. */
  body(pattern: Pattern, ignoring: boolean): string {
    if (caseNeeds(pattern) === needsFlag(!ignoring))
      return `(?${flag(!ignoring)})${this.options(pattern, !ignoring)}`;
    return this.options(pattern, ignoring);
  }

  private options(pattern: Pattern, ignoring: boolean): string {
    if (isNothing(pattern)) return NO_MATCH;
    const options = optionsOf(pattern);
    // An inline flag would carry on into later options.
    return options
      .map((option, at) => this.items(itemsOf(option), ignoring, at === options.length - 1))
      .join("|");
  }

  private items(items: readonly Pattern[], ignoring: boolean, mayLeaveFlag: boolean): string {
    const needs = items.map(caseNeeds);
    let source = "";
    let current = ignoring;
    for (let at = 0; at < items.length; at++) {
      if (needs[at] === needsFlag(!current)) {
        const end = needs.findIndex((need, position) => position > at && (need & needsFlag(current)) !== 0);
        if (end >= 0 || !mayLeaveFlag) {
          const last = needs.findLastIndex((need, position) => need !== 0 && (end < 0 || position < end));
          source += `(?${flag(!current)}:${this.options(sequenceOf(items.slice(at, last + 1)), !current)})`;
          at = last;
          continue;
        }
        current = !current;
        source += `(?${flag(current)})`;
      }
      const item = items[at];
      if (item) source += this.item(item, current, items[at + 1]);
    }
    return source;
  }

  private item(item: Pattern, ignoring: boolean, next?: Pattern): string {
    switch (item.kind) {
      case "bytes":
        return printBytes(item.bytes);
      case "set":
        return printSet(item, ignoring);
      case "anchor":
        return ANCHORS[item.at];
      case "case":
        return this.item(item.body, ignoring, next);
      case "sequence":
      case "alternatives":
        return `(?:${this.body(item, ignoring)})`;
      case "repeat": {
        const body = isAtom(item.body)
          ? this.item(item.body, ignoring)
          : `(?:${this.body(item.body, ignoring)})`;
        return body + printBounds(item) + MODES[item.mode];
      }
      case "group": {
        const name = this.nameOf?.(item.index);
        return `(${name === undefined ? "" : `?<${name}>`}${this.body(item.body, ignoring)})`;
      }
      case "atomic":
        return `(?>${this.body(item.body, ignoring)})`;
      case "look":
        return `(?${item.behind ? "<" : ""}${item.negated ? "!" : "="}${this.body(item.body, ignoring)})`;
      case "backreference": {
        const number = this.numberOf.get(item.index);
        // A group that is gone is never set, and a reference to an unset group fails.
        if (number === undefined) return NO_MATCH;
        const digitFollows =
          next !== undefined && (firstBytes(next) & DIGITS) !== 0n && next.kind !== "backreference";
        return number > 9 || digitFollows ? `\\g{${String(number)}}` : `\\${String(number)}`;
      }
    }
  }
}

function isAtom(pattern: Pattern): boolean {
  const text = literalOf(pattern);
  return text
    ? text.bytes.length === 1
    : ["set", "group", "atomic", "backreference", "case"].includes(pattern.kind);
}

function printBounds({ min, max }: PatternOf<"repeat">): string {
  if (max === Infinity) return min === 0 ? "*" : min === 1 ? "+" : `{${String(min)},}`;
  if (min === max) return `{${String(min)}}`;
  return min === 0 && max === 1 ? "?" : `{${String(min)},${String(max)}}`;
}
