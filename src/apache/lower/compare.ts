import type { Span } from "../../diagnostics/diagnostic.js";
import { all, anyOf, type Condition, equals, not, type Test } from "../../flow/condition.js";
import { constantOf, fact, isFact, text, type Text } from "../../flow/text.js";
import { leadingInteger } from "./arguments.js";

export type Operator = "eq" | "ne" | "lt" | "le" | "gt" | "ge";
type Order = Extract<Test, { kind: "less" }>["order"];

const UNPADDED_NUMBERS = ["port", "clientPort", "status", "weekday", "year"] as const;

export const equalsWord = (subject: Text, word: string, span: Span): Condition => ({
  ...equals(subject, text(word)),
  span,
});

export const isHttps = (span: Span): Condition => equalsWord(fact("scheme"), "https", span);

/** Apache has one number for GET and HEAD, so naming either names both. */
export function isMethod(names: readonly string[], span: Span): Condition {
  const methods = new Set(
    names.flatMap((name) => (name === "GET" || name === "HEAD" ? ["GET", "HEAD"] : name)),
  );
  return anyOf([...methods].map((method) => equalsWord(fact("method"), method, span)));
}

/** Puts any comparison in terms of `equals` and `less`. */
export function compare(left: Text, operator: Operator, right: Text, order: Order, span: Span): Condition {
  const less = (lesser: Text, greater: Text): Test => ({
    kind: "less",
    left: lesser,
    right: greater,
    order,
    span,
  });
  switch (operator) {
    case "lt":
      return less(left, right);
    case "gt":
      return less(right, left);
    case "le":
      return not(less(right, left));
    case "ge":
      return not(less(left, right));
    case "ne":
      return not(compare(left, "eq", right, order, span));
    case "eq": {
      if (order !== "integer") return { ...equals(left, right), span };
      const number = constantOf(right);
      return number !== undefined && UNPADDED_NUMBERS.some((name) => isFact(left, name))
        ? equalsWord(left, String(leadingInteger(number)), span)
        : all(not(less(left, right)), not(less(right, left)));
    }
  }
}
