import ipaddr from "ipaddr.js";
import { beforeCaseChange } from "../regex/before-function.js";
import { caseless, exactly } from "../regex/build-pattern.js";
import { toBytes } from "../regex/bytes.js";
import { matchPattern } from "../regex/match-pattern.js";
import { isNothing } from "../regex/walk-pattern.js";
import { all, any, constant, isAlways, isNever, not, type Condition, type Test } from "./condition.js";
import { constantOf, type Text } from "./text.js";

export function ifThenElse(test: Condition, then: Condition, otherwise: Condition): Condition {
  if (isAlways(then)) return any(test, otherwise);
  if (isNever(then)) return all(not(test), otherwise);
  if (isAlways(otherwise)) return any(not(test), then);
  return any(all(test, then), all(not(test), otherwise));
}

const NO_TEXT = exactly("");

/** A comparison with a fixed string, as the match that it amounts to. */
export function asMatch(test: Test): (Test & { kind: "matches" }) | undefined {
  if (test.kind === "matches") return test;
  if (test.kind !== "equals") return undefined;
  const [subject, fixed] =
    constantOf(test.right) === undefined
      ? [test.right, constantOf(test.left)]
      : [test.left, constantOf(test.right)];
  if (fixed === undefined) return undefined;
  const pattern = fixed === "" ? NO_TEXT : test.ignoreCase ? caseless(exactly(fixed)) : exactly(fixed);
  return { kind: "matches", subject, pattern, binds: undefined, span: test.span };
}

/** A match on a value that is put in one case, as a caseless match on the value itself. */
export function foldCaseChange(match: Test & { kind: "matches" }): (Test & { kind: "matches" }) | undefined {
  const [call, ...rest] = match.subject;
  if (call?.kind !== "call" || rest.length > 0 || (call.name !== "lower" && call.name !== "upper"))
    return undefined;
  return { ...match, subject: call.argument, pattern: beforeCaseChange(match.pattern, call.name) };
}

export function isInNetwork(address: string, networks: readonly string[]): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  return networks.some((network) => {
    const [start, length] = ipaddr.parseCIDR(network);
    return start.kind() === parsed.kind() && parsed.match(start, length);
  });
}

/** Decides a test of a constant, and turns a test of a choice between constants into the choice's own tests. */
export function foldTest(test: Test): Condition | undefined {
  if (test.kind === "equals" && test.left[0]?.kind === "fact") return undefined;
  if (test.kind === "inNetwork") {
    const address = constantOf(test.address);
    return address === undefined ? undefined : constant(isInNetwork(address, test.networks));
  }
  const match = asMatch(test);
  if (!match || match.binds !== undefined) return undefined;
  if (match.subject[0]?.kind === "fact") return undefined;
  const caseBlind = foldCaseChange(match);
  if (caseBlind) return isNothing(caseBlind.pattern) ? constant(false) : (foldTest(caseBlind) ?? caseBlind);
  const decide = (value: Text): Condition | undefined => {
    const fixed = constantOf(value);
    if (fixed === undefined) return undefined;
    const found = matchPattern(match.pattern, toBytes(fixed));
    return found === "gave-up" ? undefined : constant(found !== "no-match");
  };
  const [only] = match.subject;
  if (only?.kind !== "choice" || match.subject.length > 1) return decide(match.subject);
  let folded = decide([]);
  for (const { when, value } of only.cases.toReversed()) {
    const then = decide(value);
    folded = folded && then && ifThenElse(when, then, folded);
  }
  return folded;
}
