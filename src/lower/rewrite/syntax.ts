import { parse, SyntaxError } from "../../generated/rewrite.js";
import type { Argument } from "../../parse/syntax-tree.js";
import type { Operator } from "../compare.js";

export type TemplatePart =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "variable" | "map"; readonly name: string }
  | { readonly kind: "ruleCapture" | "conditionCapture"; readonly group: number };

export type Comparison =
  | { readonly kind: "file"; readonly letter: string }
  | { readonly kind: "integer" | "string"; readonly operator: Operator; readonly operand: string }
  | { readonly kind: "regex"; readonly source: string };

export interface Flag {
  readonly name: string;
  /** Empty when there is none. */
  readonly value: string;
}

export function parseWords({ value: line, span }: Argument): Argument[] {
  const words = parse(line, { startRule: "StartWords" }) as { value: string; start: number; end: number }[];
  return words.map(({ value, start, end }) => ({
    value,
    span: { ...span, column: span.column + start, length: end - start },
  }));
}

export const parseTemplate = (source: string): TemplatePart[] =>
  parse(source, { startRule: "StartTemplate" }) as TemplatePart[];

export const parseComparison = (source: string): Comparison =>
  parse(source, { startRule: "StartComparison" }) as Comparison;

/** Undefined when the word is not a list in square brackets. */
export function parseFlags(source: string): Flag[] | undefined {
  try {
    return parse(source, { startRule: "StartFlags" }) as Flag[];
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
