import { constantOf, isFact, isHost, type Condition, type Part, type Text } from "../../../src/built-in.js";
import { binderOf, replacementOf, sliceOf } from "./captures.js";
import type { Value } from "./document.js";
import type { Expresser } from "./express-condition.js";
import { canBeMissing, fieldsOf, subjectOf } from "./fields.js";
import { LONGEST_EXPRESSION } from "./plans.js";

/** No field holds the scheme as a string. */
const fromFullUri = (replacement: string): string =>
  `wildcard_replace(http.request.full_uri, "*://*/*", "${replacement}")`;

/** The arguments that stand for the first few of these parts. */
function leading(
  parts: Text,
  when: Condition,
  expresser: Expresser,
): { sources: readonly string[] | undefined; count: number } {
  const [part, next] = parts;
  if (!part) return { sources: [], count: 0 };
  if (isFact([part], "scheme")) {
    const isSite = next?.kind === "literal" && next.text === "://" && isHost(parts.slice(2, 3));
    return { sources: [fromFullUri(isSite ? "${1}://${2}" : "${1}")], count: isSite ? 3 : 1 };
  }
  if (part.kind === "call" && (part.name === "lower" || part.name === "upper")) {
    const argument = sourceOf(part.argument, when, expresser);
    return { sources: argument === undefined ? undefined : [`${part.name}(${argument})`], count: 1 };
  }
  if (part.kind !== "capture") return { sources: fieldsOf(part), count: 1 };
  const match = binderOf(when, part.match);
  const subject = match && subjectOf(match.subject);
  if (!match || subject === undefined) return { sources: undefined, count: 1 };
  const slice = sliceOf(subject, match.pattern, part.group);
  if (slice !== undefined) return { sources: [slice], count: 1 };
  const isOwn = (other: Part): boolean => other.kind === "capture" && other.match === part.match;
  const end = parts.findIndex((other) => other.kind !== "literal" && !isOwn(other));
  const run = end < 0 ? parts : parts.slice(0, end);
  const replaced = expresser.plan.hasRegex ? replacementOf(subject, match, run, expresser.prover) : undefined;
  return { sources: replaced === undefined ? undefined : [replaced], count: run.length };
}

function sourceOf(value: Text, when: Condition, expresser: Expresser): string | undefined {
  const pieces: string[] = [];
  for (let rest = value; rest.length > 0;) {
    const { sources, count } = leading(rest, when, expresser);
    if (!sources) return undefined;
    pieces.push(...sources);
    rest = rest.slice(count);
  }
  return pieces.length > 1 ? `concat(${pieces.join(", ")})` : pieces[0];
}

/** A redirect's target or a rewrite's result, for a request of which `when` holds. */
export function expressValue(value: Text, when: Condition, expresser: Expresser): Value | undefined {
  const fixed = constantOf(value);
  if (fixed !== undefined) return fixed.length > LONGEST_EXPRESSION ? undefined : { value: fixed };
  const expression = sourceOf(value, when, expresser);
  if (expression === undefined || expression.length > LONGEST_EXPRESSION || canBeMissing(expression))
    return undefined;
  const repeats = ["concat(", "regex_replace(", "wildcard_replace("].some(
    (call) => expression.split(call).length > 2,
  );
  return repeats ? undefined : { expression };
}
