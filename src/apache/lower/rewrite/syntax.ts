import { parse, SyntaxError } from "../../../../grammar/generated/rewrite.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { remembering } from "../../../remember.js";
import type { Operator } from "../compare.js";

/** `${name:key|otherwise}`, whose key and default are templates themselves. */
export interface Lookup {
  readonly kind: "map";
  readonly name: string;
  readonly key: string;
  readonly otherwise: string;
}

export type TemplatePart =
  | Lookup
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "ruleCapture" | "conditionCapture"; readonly group: number };

type Comparison =
  | { readonly kind: "file"; readonly letter: string }
  | { readonly kind: "integer" | "string"; readonly operator: Operator; readonly operand: string }
  | { readonly kind: "regex"; readonly source: string };

export interface Flag {
  readonly name: string;
  /** Empty when there is none. */
  readonly value: string;
}

/** Without these, mod_rewrite splits a line as Apache's usual splitter does. */
const SPLITS_OTHERWISE = /["']|\\[\s\\]/;

export function splitWords({ args, rawArgs: { value: line, span } }: Directive): readonly Argument[] {
  if (!SPLITS_OTHERWISE.test(line)) return args;
  const words = parse(line, { startRule: "StartWords" }) as { value: string; start: number; end: number }[];
  return words.map(({ value, start, end }) => ({
    value,
    span: { file: span.file, line: span.line, column: span.column + start, length: end - start },
  }));
}

export function parseTemplate(source: string): TemplatePart[] {
  if (/^[^\\$%]+$/.test(source)) return [{ kind: "literal", text: source }];
  return parse(source, { startRule: "StartTemplate" }) as TemplatePart[];
}

export const parseComparison = (source: string): Comparison =>
  parse(source, { startRule: "StartComparison" }) as Comparison;

/** Undefined when the word is not a list in square brackets. */
export const parseFlags = remembering((source): readonly Flag[] | undefined => {
  try {
    return parse(source, { startRule: "StartFlags" }) as Flag[];
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
});
