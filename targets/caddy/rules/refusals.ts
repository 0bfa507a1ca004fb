import { any, disjuncts, printRe2, textKey, type Step } from "../../../src/built-in.js";

/** A longer regex is harder to edit than another line. */
const LONGEST_JOINED = 120;

/** What a refusal shares with those that one regex could test along with it. */
function kindOf({ when, actions, origin }: Step): string | undefined {
  const [action] = actions;
  if (!origin || action?.kind !== "refuse") return undefined;
  const subjects = new Set(disjuncts(when).map((test) => test.kind === "matches" && textKey(test.subject)));
  const [subject] = subjects;
  return subjects.size === 1 && subject ? `${action.status} ${subject}` : undefined;
}

const lengthOf = ({ when }: Step): number =>
  disjuncts(when).reduce(
    (sum, test) => sum + (test.kind === "matches" ? printRe2(test.pattern).source.length : 0),
    0,
  );

/** The two steps, already in Caddy's terms, as one refusal. A step with a comment stays under it. */
export function joinRefusals(first: Step, second: Step): Step | undefined {
  const kind = kindOf(first);
  if (kind === undefined || kind !== kindOf(second) || second.origin?.comments.length) return undefined;
  if (first.origin?.span.file !== second.origin?.span.file) return undefined;
  return lengthOf(first) + lengthOf(second) <= LONGEST_JOINED
    ? { ...first, when: any(first.when, second.when) }
    : undefined;
}
