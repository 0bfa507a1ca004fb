import { anyOf, type Condition, type Test } from "../../condition.js";
import { testsOf } from "../../inspect.js";
import { alternatives, sequence } from "../../../regex/build-pattern.js";
import { hasBackreference } from "../../../regex/inspect-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import { printPcre } from "../../../regex/pcre/print-pattern.js";
import { contains } from "../../../regex/walk-pattern.js";

/** Well inside what servers take as one argument; NGINX's limit is 4,096 bytes. */
const LONGEST = 2000;

const lengthOf = (pattern: Pattern): number => printPcre(pattern).source.length;

/** Whether its patterns, put together, still make an argument that a server will load. */
export function isShortEnough(condition: Condition): boolean {
  let total = 0;
  return testsOf(condition).every(
    (test) => test.kind !== "matches" || (total += lengthOf(test.pattern) + 8) <= LONGEST,
  );
}

/** Two patterns that together match what this one does, by sharing out its longest list of alternatives. */
function halves(pattern: Pattern): Pattern[] | undefined {
  if (pattern.kind === "alternatives") {
    const { options } = pattern;
    const middle = options.length >> 1;
    return middle > 0
      ? [alternatives(options.slice(0, middle)), alternatives(options.slice(middle))]
      : undefined;
  }
  if (pattern.kind === "group" || pattern.kind === "case")
    return halves(pattern.body)?.map((body) => ({ ...pattern, body }));
  if (pattern.kind !== "sequence") return undefined;
  const lengths = pattern.items.map(lengthOf);
  const at = lengths.indexOf(Math.max(...lengths));
  const longest = pattern.items[at];
  return longest && halves(longest)?.map((half) => sequence(...pattern.items.with(at, half)));
}

function inPieces(pattern: Pattern): Pattern[] {
  return (lengthOf(pattern) > LONGEST ? halves(pattern)?.flatMap(inPieces) : undefined) ?? [pattern];
}

const isChoice = ({ kind }: Pattern): boolean => kind === "alternatives";

/** A test with a very long pattern as several tests. Undefined when it can stay as it is. */
export function splitLongTest(test: Test): Condition | undefined {
  if (test.kind !== "matches" || !contains(test.pattern, isChoice) || hasBackreference(test.pattern))
    return undefined;
  const pieces = inPieces(test.pattern);
  return pieces.length > 1 ? anyOf(pieces.map((pattern) => ({ ...test, pattern }))) : undefined;
}
