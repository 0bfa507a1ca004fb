import { type Condition, matches, onDisk } from "../../../flow/condition.js";
import { text, type Text } from "../../../flow/text.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { CONDITION_MATCH } from "../../site/rewrite.js";
import { leadingInteger, type Reading, readKeyword, readPattern } from "../arguments.js";
import { type Bounds, exact, negate, UNDECIDED } from "../bounds.js";
import { compare } from "../compare.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { DISK_TESTS, type LoweredExpression, lowerExpression } from "../expression/lower-expression.js";
import type { Place } from "../place.js";
import { lowerTemplate } from "./lower-template.js";
import { readLine } from "./read-line.js";
import { parseComparison } from "./syntax.js";

/** A RewriteCond that waits for its rule, which decides how an untranslatable test counts. */
export interface PendingCondition {
  readonly bounds: Bounds;
  readonly orNext: boolean;
  readonly varies: readonly string[];
  readonly directive: Directive;
}

interface ComparisonReading extends Reading {
  readonly ignoreCase: boolean;
  readonly binds: string | undefined;
}

const FLAGS = { NC: "NC", nocase: "NC", OR: "OR", ornext: "OR", NV: "NV", novary: "NV" } as const;

function lowerComparison(subject: Text, source: string, reading: ComparisonReading): Condition | undefined {
  const { span, ignoreCase } = reading;
  const comparison = parseComparison(source);
  switch (comparison.kind) {
    case "regex": {
      const pattern = readPattern(comparison.source, ignoreCase, reading);
      return pattern && { ...matches(subject, pattern, reading.binds), span };
    }
    case "file": {
      const test = comparison.letter === "l" ? "link" : DISK_TESTS[comparison.letter];
      if (!test) reading.report(lowerDiagnostics["value-untranslatable"](span, `The ${source} test`, "rule"));
      return test && { ...onDisk(test, subject), span };
    }
    case "integer":
      return compare(
        subject,
        comparison.operator,
        text(String(leadingInteger(comparison.operand))),
        "integer",
        span,
      );
    case "string": {
      const { operator, operand } = comparison;
      if (!ignoreCase) return compare(subject, operator, text(operand), "length-first", span);
      if (operator === "eq") return { kind: "equals", left: subject, right: text(operand), ignoreCase, span };
      const lowered: Text = [{ kind: "call", name: "lower", argument: subject }];
      return compare(lowered, operator, text(operand.toLowerCase()), "bytes", span);
    }
  }
}

export function lowerCondition(directive: Directive, place: Place): PendingCondition {
  const { host, report } = place;
  const line = readLine(directive, report);
  if (!line) return { bounds: UNDECIDED, orNext: false, varies: [], directive };
  const { first, second, flagsSpan } = line;
  const flags = line.flags.map(({ name }) =>
    readKeyword({ value: name, span: flagsSpan }, FLAGS, "a flag of RewriteCond", report),
  );
  const negated = second.value.startsWith("!");
  const source = second.value.slice(Number(negated));
  const reading: ComparisonReading = {
    span: second.span,
    report,
    fallback: "rule",
    place,
    ignoreCase: flags.includes("NC"),
    binds: negated ? undefined : CONDITION_MATCH,
  };

  const lowerPlain = (): LoweredExpression => {
    const varies = new Set<string>();
    const subject = lowerTemplate(first.value, { ...reading, span: first.span, varies, maps: host.maps });
    const test = subject && lowerComparison(subject, source, reading);
    return { bounds: test ? exact(test) : UNDECIDED, varies: [...varies] };
  };
  const { bounds, varies } =
    first.value.toLowerCase() === "expr" ? lowerExpression(source, reading, reading.binds) : lowerPlain();
  return {
    bounds: negated ? negate(bounds) : bounds,
    orNext: flags.includes("OR"),
    varies: flags.includes("NV") ? [] : varies,
    directive,
  };
}
