import {
  groupIndexes,
  groupsIn,
  printPcre,
  sequence,
  type Part,
  type Pattern,
} from "../../../src/built-in.js";
import { pattern, type Word } from "./tree.js";

/** The source of a regex for the text itself. */
export const literalRegex = (text: string): string =>
  text.replace(/[^\w/~-]/g, (character) => (/[ -~]/.test(character) ? `\\${character}` : character));

export const captureName = (match: string, group: number): string => `${match}_${group}`;

/** Gives a pattern a group for each capture that is read, since NGINX has no `$0` and refuses unknown names. */
export function withGroups(source: Pattern, used: ReadonlySet<number>): Pattern {
  const present = new Set(groupIndexes(source));
  const absent = [...used].filter((index) => index > 0 && !present.has(index));
  const whole: Pattern = used.has(0) ? { kind: "group", index: 0, body: source } : source;
  return sequence(whole, ...absent.map((index): Pattern => ({ kind: "group", index, body: sequence() })));
}

interface Regex {
  readonly source: string;
  readonly ignoreCase: boolean;
  /** The number of each named capture. */
  readonly numbers: ReadonlyMap<string | undefined, number>;
}

/** Any later regex overwrites `$1`, so captures that must last get names. */
export function namedRegex(source: Pattern, binds: string | undefined, reads: readonly Part[]): Regex {
  const used = binds === undefined ? new Set<number>() : groupsIn(reads, binds);
  const nameOf = (index: number): string | undefined =>
    binds !== undefined && used.has(index) ? captureName(binds, index) : undefined;
  const printed = printPcre(withGroups(source, used), { nameOf, hoistCase: true });
  const numbers = new Map([...printed.numberOf].map(([index, number]) => [nameOf(index), number]));
  return { source: printed.source || "^", ignoreCase: printed.ignoreCase, numbers };
}

export const matchWords = ({ source, ignoreCase }: Omit<Regex, "numbers">, negated = false): Word[] => [
  `${negated ? "!" : ""}~${ignoreCase ? "*" : ""}`,
  pattern(source),
];
