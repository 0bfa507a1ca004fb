import { parse, type StartRule, SyntaxError } from "../../../../grammar/generated/expression.js";
import type { Reading } from "../arguments.js";
import type { Operator } from "../compare.js";
import { lowerDiagnostics } from "../diagnostics.js";

export type Word =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "capture"; readonly group: number }
  | { readonly kind: "call"; readonly name: string; readonly argument: Word }
  | { readonly kind: "concatenation"; readonly parts: readonly Word[] };

export type Expression =
  | { readonly kind: "constant"; readonly holds: boolean }
  | { readonly kind: "not"; readonly operand: Expression }
  | { readonly kind: "and" | "or"; readonly of: readonly Expression[] }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Word }
  | { readonly kind: "binary"; readonly left: Word; readonly operator: string; readonly right: Word }
  | { readonly kind: "in"; readonly left: Word; readonly list: readonly Word[] }
  | {
      readonly kind: "compare";
      readonly left: Word;
      readonly operator: Operator;
      readonly right: Word;
      readonly order: "bytes" | "integer";
    }
  | {
      readonly kind: "regex";
      readonly left: Word;
      readonly negated: boolean;
      readonly source: string;
      readonly ignoreCase: boolean;
    };

function parseFrom(startRule: StartRule, source: string, { span, report }: Reading): unknown {
  try {
    return parse(source, { startRule });
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    const reason = error instanceof SyntaxError ? error.message : "It is nested too deeply.";
    report(lowerDiagnostics["expression-invalid"](span, reason));
    return undefined;
  }
}

export const parseCondition = (source: string, reading: Reading): Expression | undefined =>
  parseFrom("StartCondition", source, reading) as Expression | undefined;

export const parseString = (source: string, reading: Reading): Word | undefined =>
  parseFrom("StartString", source, reading) as Word | undefined;
