import { toBytes } from "../../../src/built-in.js";

/** A filter in Cloudflare's rules language. */
export type Expression =
  | boolean
  | { readonly kind: "comparison" | "term"; readonly source: string }
  | { readonly kind: "not"; readonly of: Expression }
  | { readonly kind: "and" | "or"; readonly of: readonly Expression[] };

export const compare = (left: string, operator: string, right: string): Expression => ({
  kind: "comparison",
  source: `${left} ${operator} ${right}`,
});

/** A boolean field or a call. */
export const term = (source: string): Expression => ({ kind: "term", source });

export function negate(expression: Expression): Expression {
  if (typeof expression === "boolean") return !expression;
  return expression.kind === "not" ? expression.of : { kind: "not", of: expression };
}

function join(kind: "and" | "or", parts: readonly Expression[]): Expression {
  const neutral = kind === "and";
  if (parts.includes(!neutral)) return !neutral;
  const flat = parts.flatMap((part) =>
    typeof part === "boolean" ? [] : part.kind === kind ? part.of : [part],
  );
  const of = [...new Map(flat.map((part) => [printExpression(part), part])).values()];
  return of.length > 1 ? { kind, of } : (of[0] ?? neutral);
}

export const and = (parts: readonly Expression[]): Expression => join("and", parts);
export const or = (parts: readonly Expression[]): Expression => join("or", parts);

export function printExpression(expression: Expression): string {
  if (typeof expression === "boolean") return String(expression);
  if ("source" in expression) return expression.source;
  const wrapped = (part: Expression, bare: readonly string[]): string =>
    typeof part === "boolean" || bare.includes(part.kind)
      ? printExpression(part)
      : `(${printExpression(part)})`;
  if (expression.kind === "not") return `not ${wrapped(expression.of, ["term"])}`;
  return expression.of
    .map((part) => wrapped(part, ["term", "comparison", "not"]))
    .join(` ${expression.kind} `);
}

export function quoteBytes(bytes: string): string {
  const escaped = bytes
    .replace(/["\\]/g, "\\$&")
    .replace(/[^ -~]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`);
  return `"${escaped}"`;
}

export const quote = (text: string): string => quoteBytes(toBytes(text));

export function oneOf(subject: string, quoted: readonly string[]): Expression {
  const [first, ...more] = new Set(quoted);
  if (first === undefined) return false;
  return more.length > 0
    ? compare(subject, "in", `{${[first, ...more].join(" ")}}`)
    : compare(subject, "eq", first);
}
