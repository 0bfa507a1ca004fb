import { any, constant, equals, all, matches, not, type Condition, type Test } from "../../condition.js";
import { constantOf, text, type Text } from "../../text.js";
import { toBytes } from "../../../regex/bytes.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";

const hex = (code: number): string =>
  /[\da-z]/i.test(String.fromCharCode(code))
    ? String.fromCharCode(code)
    : `\\x${code.toString(16).padStart(2, "0")}`;

/** The ways in which a string can first differ from `bound` by being lower. */
function lowerAtSomePlace(bound: string, lowest: number, rest: (left: number) => string): string[] {
  const codes = Array.from(bound, (byte) => byte.charCodeAt(0));
  return codes.flatMap((code, at) => {
    if (code <= lowest) return [];
    const range = code - 1 === lowest ? hex(lowest) : `[${hex(lowest)}-${hex(code - 1)}]`;
    return [codes.slice(0, at).map(hex).join("") + range + rest(codes.length - at - 1)];
  });
}

const times = (what: string, count: number): string => (count < 2 ? what.repeat(count) : `${what}{${count}}`);

function integerBelow(subject: Text, bound: number): Condition {
  const digits = String(Math.abs(bound <= 0 ? bound - 1 : bound));
  const shorter = digits.length > 1 ? [`\\d{1,${digits.length - 1}}`] : [];
  const smaller = ["", ...shorter, ...lowerAtSomePlace(digits, 48, (left) => times("\\d", left))].join("|");
  // As with atoi, what is not a number counts as 0.
  if (bound > 0) return matches(subject, regex(`^0*(?:${smaller})(?:\\D|$)`));
  return all(matches(subject, regex("^-")), not(matches(subject, regex(`^-0*(?:${smaller})(?:\\D|$)`))));
}

function textBelow(subject: Text, fixed: string, lengthFirst: boolean): Condition {
  const bound = toBytes(fixed);
  if (!bound) return constant(false);
  const prefixes = Array.from(
    bound,
    (_, at) => `${Array.from(bound.slice(0, at), (byte) => hex(byte.charCodeAt(0))).join("")}$`,
  );
  const options = lengthFirst
    ? [`.{0,${bound.length - 1}}$`, ...lowerAtSomePlace(bound, 1, (left) => `${times(".", left)}$`)]
    : [...prefixes, ...lowerAtSomePlace(bound, 1, () => "")];
  return matches(subject, regex(`^(?:${options.join("|")})`));
}

/** A comparison with a constant, as matches. Undefined when neither side is one. */
export function comparisonAsMatch({ left, right, order }: Test & { kind: "less" }): Condition | undefined {
  const [low, high] = [constantOf(left), constantOf(right)];
  if (order === "integer") {
    const number = (digits: string): number => parseInt(digits, 10) || 0;
    if (high !== undefined) return integerBelow(left, number(high));
    return low === undefined ? undefined : not(integerBelow(right, number(low) + 1));
  }
  const lengthFirst = order === "length-first";
  if (high !== undefined) return textBelow(left, high, lengthFirst);
  return low === undefined
    ? undefined
    : not(any(textBelow(right, low, lengthFirst), equals(right, text(low))));
}
