import { type Condition, constant, type DiskTest, matches, not, onDisk } from "../../../flow/condition.js";
import { constantOf, fact, type Text } from "../../../flow/text.js";
import { caseless, fromGlob } from "../../../regex/build-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { hasGroup } from "../../../regex/walk-pattern.js";
import { type Reading, readPattern } from "../arguments.js";
import { allBounds, anyBounds, type Bounds, exact, negate, UNDECIDED } from "../bounds.js";
import { compare, equalsWord } from "../compare.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { readNetwork } from "../networks.js";
import { type ExpressionReading, lowerWord } from "./lower-word.js";
import { type Expression, parseCondition } from "./syntax.js";

/** The file tests, by their letter. `-F` also runs the access rules in Apache. */
export const DISK_TESTS: Readonly<Record<string, DiskTest>> = {
  d: "folder",
  e: "exists",
  f: "file",
  F: "file",
  h: "link",
  L: "link",
  s: "non-empty-file",
  x: "executable",
};

const FALSE_WORDS = "(?i)^(?:off|no|false|0)?$";

function lowerUnary(operator: string, operand: Text, reading: Reading): Condition | undefined {
  const { span } = reading;
  if (operator === "z") return equalsWord(operand, "", span);
  if (operator === "n") return not(equalsWord(operand, "", span));
  if (operator === "T") return not({ ...matches(operand, regex(FALSE_WORDS)), span });
  if (operator === "R") return lowerBinary(fact("clientAddress"), "ipmatch", operand, reading);
  const test = DISK_TESTS[operator];
  return test && { ...onDisk(test, operand), span };
}

function lowerBinary(
  left: Text,
  operator: string,
  right: Text,
  { span, report }: Reading,
): Condition | undefined {
  const value = constantOf(right);
  if (value === undefined) return undefined;
  switch (operator.toLowerCase()) {
    case "ipmatch": {
      const network = readNetwork({ value, span }, report);
      return network === undefined
        ? undefined
        : { kind: "inNetwork", address: left, networks: [network], span };
    }
    case "fnmatch":
      return { ...matches(left, fromGlob(value, { matchesSlash: false })), span };
    case "strmatch":
      return { ...matches(left, fromGlob(value, { matchesSlash: true })), span };
    case "strcmatch":
      return { ...matches(left, caseless(fromGlob(value, { matchesSlash: true }))), span };
    default:
      return undefined;
  }
}

function operatorBounds(condition: Condition | undefined, operator: string, reading: Reading): Bounds {
  if (condition) return exact(condition);
  reading.report(
    lowerDiagnostics["value-untranslatable"](reading.span, `This -${operator} test`, reading.fallback),
  );
  return UNDECIDED;
}

function lowerNode(node: Expression, reading: ExpressionReading): Bounds {
  const { span } = reading;
  switch (node.kind) {
    case "constant":
      return exact(constant(node.holds));
    case "not":
      return negate(lowerNode(node.operand, reading));
    case "and":
      return allBounds(node.of.map((part) => lowerNode(part, reading)));
    case "or":
      return anyBounds(node.of.map((part) => lowerNode(part, reading)));
    case "unary": {
      const operand = lowerWord(node.operand, reading);
      if (!operand) return UNDECIDED;
      return operatorBounds(lowerUnary(node.operator, operand, reading), node.operator, reading);
    }
    case "binary":
    case "compare": {
      const [left, right] = [lowerWord(node.left, reading), lowerWord(node.right, reading)];
      if (!left || !right) return UNDECIDED;
      if (node.kind === "compare") return exact(compare(left, node.operator, right, node.order, span));
      return operatorBounds(lowerBinary(left, node.operator, right, reading), node.operator, reading);
    }
    case "in": {
      const left = lowerWord(node.left, reading);
      const list = node.list.map((word) => lowerWord(word, reading));
      return anyBounds(
        list.map((item) => (left && item ? exact(compare(left, "eq", item, "bytes", span)) : UNDECIDED)),
      );
    }
    case "regex": {
      const subject = lowerWord(node.left, reading);
      const pattern = readPattern(node.source, node.ignoreCase, reading);
      if (!subject || !pattern) return UNDECIDED;
      // A regex without groups leaves the captures of an earlier one alone, even $0.
      const test = { ...matches(subject, pattern, hasGroup(pattern) ? reading.binds : undefined), span };
      return exact(node.negated ? not(test) : test);
    }
  }
}

export interface LoweredExpression {
  readonly bounds: Bounds;
  /** The request headers that it reads and that Apache therefore adds to `Vary`. */
  readonly varies: readonly string[];
}

/** `binds` names the captures for a directive that uses them outside the expression. */
export function lowerExpression(source: string, reading: Reading, binds?: string): LoweredExpression {
  const node = parseCondition(source, reading);
  const varies = new Set<string>();
  const ownCaptures = /\$\d/.test(source) ? "expression" : undefined;
  const bounds = node ? lowerNode(node, { ...reading, varies, binds: binds ?? ownCaptures }) : UNDECIDED;
  return { bounds, varies: [...varies] };
}
