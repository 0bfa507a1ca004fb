import {
  ANYTHING,
  conjuncts,
  END,
  fitsRe2,
  inRe2,
  isEnd,
  isStart,
  itemsOf,
  normalise,
  printRe2,
  regex,
  sequence,
  START,
  testsOf,
  withoutCaptures,
  isAnyByte,
  type Condition,
  type Part,
  type Pattern,
  type Prover,
  type Test,
} from "../../../src/built-in.js";
import { quote } from "./expression.js";

export type Match = Test & { kind: "matches" };

const MOST_REFERENCES = 8;

/** The one match that gives these captures whenever the condition holds. */
export function binderOf(when: Condition, name: string): Match | undefined {
  const [only, ...others] = testsOf(when).filter(
    (test): test is Match => test.kind === "matches" && test.binds === name,
  );
  return only && others.length === 0 && conjuncts(when).includes(only) ? only : undefined;
}

/** NaN when it varies. */
function widthOf(part: Pattern): number {
  switch (part.kind) {
    case "bytes":
      return part.bytes.length;
    case "set":
      return 1;
    case "anchor":
    case "look":
      return 0;
    case "sequence":
      return part.items.reduce((width, item) => width + widthOf(item), 0);
    case "alternatives": {
      const [width = NaN, ...others] = new Set(part.options.map(widthOf));
      return others.length === 0 ? width : NaN;
    }
    case "repeat":
      return part.min === part.max ? part.min * widthOf(part.body) : NaN;
    case "backreference":
      return NaN;
    default:
      return widthOf(part.body);
  }
}

function takesAll(part: Pattern | undefined, side: 0 | -1): boolean {
  if (part?.kind === "group") return takesAll(itemsOf(part.body).at(side), side);
  return part?.kind === "repeat" && part.mode === "greedy" && part.max === Infinity && isAnyByte(part.body);
}

/** How many bytes of the subject stand before and after a group, when that never varies. */
export function marginsOf(pattern: Pattern, group: number): { before: number; after: number } | undefined {
  const items = itemsOf(withoutCaptures(normalise(pattern), new Set([group])));
  if (!isStart(items[0]) && !takesAll(items[0], 0)) return undefined;
  if (!isEnd(items.at(-1)) && !takesAll(items.at(-1), -1)) return undefined;
  if (group === 0) return { before: 0, after: 0 };
  const at = items.findIndex(
    (item) => (item.kind === "repeat" && item.max === 1 ? item.body : item).kind === "group",
  );
  const [before = NaN, after = NaN] = [items.slice(0, at), items.slice(at + 1)].map((side) =>
    widthOf(sequence(...side)),
  );
  return at < 0 || Number.isNaN(before + after) ? undefined : { before, after };
}

export function sliceOf(subject: string, pattern: Pattern, group: number): string | undefined {
  const margins = marginsOf(pattern, group);
  if (!margins) return undefined;
  const { before, after } = margins;
  if (after > 0) return `substring(${subject}, ${before}, -${after})`;
  return before > 0 ? `substring(${subject}, ${before})` : subject;
}

/** One `regex_replace` that gives these literals and captures of the match. */
export function replacementOf(
  subject: string,
  match: Match,
  parts: readonly Part[],
  prover: Prover,
): string | undefined {
  const groups = parts.flatMap((part) => (part.kind === "capture" ? [part.group] : []));
  if (groups.length > MOST_REFERENCES) return undefined;
  const fitting = inRe2(match, new Set(groups), prover);
  const found = fitting && binderOf(fitting, match.binds ?? "")?.pattern;
  if (!found) return undefined;
  const kept = withoutCaptures(found, new Set(groups));
  const whole = 1000;
  const items = itemsOf(kept);
  // What the pattern does not span would stay in the result.
  const spanning = sequence(
    ...(isStart(items[0]) ? [] : [START, regex(".*?")]),
    groups.includes(0) ? { kind: "group", index: whole, body: kept } : kept,
    ...(isEnd(items.at(-1)) ? [] : [ANYTHING, END]),
  );
  if (!fitsRe2(spanning)) return undefined;
  const { source, numberOf } = printRe2(spanning, { unit: "bytes" });
  const replacement = parts.map((part) => {
    if (part.kind === "literal") return part.text.replaceAll("$", "$$$$");
    const number = part.kind === "capture" ? numberOf.get(part.group || whole) : undefined;
    return number === undefined ? "" : `\${${number}}`;
  });
  return `regex_replace(${subject}, r"${source}", ${quote(replacement.join(""))})`;
}
