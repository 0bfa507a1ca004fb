import {
  ALWAYS,
  asMatch,
  areStable,
  bindsCaptures,
  choice,
  conjuncts,
  findsMatch,
  fitsOnePattern,
  isFact,
  isSet,
  matches,
  not,
  readByCondition,
  readByText,
  soleSubject,
  testsOf,
  text,
  type Condition,
  type Part,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { buildMap, fitsMap } from "./maps.js";
import { buildValue, subjectName } from "./values.js";

/* An `if` has one test. Maps make the others, and let the value for that one through only when they hold. */

/** The test that the `if` makes. */
interface Last {
  readonly name: string;
  readonly subject: Text;
  /** A value that fails the test. */
  readonly failing: Text;
  readonly of: (gated: Text) => Condition;
}

const FLAG: Last = { name: "applies", subject: text("1"), failing: [], of: isSet };

function asLast(condition: Condition): Last | undefined {
  if ("of" in condition || condition.kind === "constant") return undefined;
  const negated = condition.kind === "not";
  const test = negated ? condition.test : condition;
  const signed = (inner: Condition): Condition => (negated ? not(inner) : inner);
  if (test.kind === "onDisk") {
    if (negated && test.test !== "folder" && test.test !== "exists") return undefined;
    const of = (filePath: Text): Condition => signed({ ...test, filePath });
    return { name: "file", subject: test.filePath, failing: negated ? text("/") : [], of };
  }
  const match = asMatch(test);
  if (!match || findsMatch(match.pattern, "") !== negated) return undefined;
  const of = (gated: Text): Condition => signed(matches(gated, match.pattern, match.binds));
  return { name: subjectName(match.subject), subject: match.subject, failing: [], of };
}

function fitsGate(when: Condition): boolean {
  if (!fitsMap([{ when, value: [] }])) return false;
  if (!bindsCaptures(when)) return true;
  // A map tries no regex on an empty value, so it would capture nothing.
  return when.kind === "matches" && (isFact(when.subject, "path") || !findsMatch(when.pattern, ""));
}

const isReadBy = (binder: Condition, others: readonly Condition[]): boolean =>
  testsOf(binder).some(
    (test) =>
      test.kind === "matches" &&
      others.flatMap(readByCondition).some((part) => part.kind === "capture" && part.match === test.binds),
  );

const canChange = (reads: readonly Part[]): boolean =>
  !areStable(reads) || reads.some(({ kind }) => kind === "capture");

function buildGates(
  builder: Builder,
  gates: readonly Condition[],
  last: Last,
  reads: readonly Part[],
): Condition {
  let passed = last.subject;
  let volatile = canChange(readByText(passed));
  for (const gate of gates.toReversed()) {
    volatile ||= canChange(readByCondition(gate)) || bindsCaptures(gate);
    const isExemption = conjuncts(gate).every(({ kind }) => kind === "not") && fitsOnePattern(gate);
    const name = `${last.name}_by_${subjectName(soleSubject(gate) ?? [])}`;
    const [part] = choice(name, [
      { when: isExemption ? not(gate) : gate, value: isExemption ? last.failing : passed },
      { when: ALWAYS, value: isExemption ? passed : last.failing },
    ]);
    if (part?.kind !== "choice") continue;
    const inMap = { before: [], inSteps: volatile, depth: 0 };
    const wordFor = (source: Text) => buildValue(builder, source, inMap);
    passed = native(buildMap(builder, part, volatile, wordFor, bindsCaptures(gate) ? reads : []));
  }
  return last.of(passed);
}

/** The condition with all that maps can test folded into one test. `reads` has the captures that must be kept. */
export function withGates(builder: Builder, condition: Condition, reads: readonly Part[]): Condition[] {
  const parts = conjuncts(condition);
  if (!builder.hasMaps || !("of" in condition)) return [...parts];
  for (const part of parts.toReversed()) {
    const last = asLast(part);
    const others = parts.filter((other) => other !== part);
    if (!last || !fitsMap([{ when: ALWAYS, value: last.subject }])) continue;
    if (others.every(fitsGate) && !isReadBy(part, others)) return [buildGates(builder, others, last, reads)];
  }
  const gates = parts.filter(fitsGate);
  const rest = parts.filter((part) => !gates.includes(part));
  if (rest.some((part) => isReadBy(part, gates)) || (gates.length < 2 && rest.length > 0)) return [...parts];
  return [buildGates(builder, gates, FLAG, reads), ...rest];
}
