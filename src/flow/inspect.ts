import { flatMapped } from "../lists.js";
import type { Condition, Test } from "./condition.js";
import type { Action, Host, Step } from "./flow.js";
import { isFact, type Fact, type Part, type Text } from "./text.js";
import { transformOutcome } from "./transform.js";

export function testsOf(condition: Condition): Test[] {
  switch (condition.kind) {
    case "constant":
      return [];
    case "not":
      return [condition.test];
    case "all":
    case "any":
      return flatMapped(condition.of, testsOf);
    default:
      return [condition];
  }
}

function operandsOf(test: Test): Text[] {
  switch (test.kind) {
    case "matches":
      return [test.subject];
    case "equals":
    case "less":
      return [test.left, test.right];
    case "onDisk":
      return [test.filePath];
    case "inNetwork":
      return [test.address];
  }
}

type PartTest = (part: Part) => boolean;

/** These ask whether any part that is read passes the test, at any depth, leaving out literals. */
function textReads(value: Text, test: PartTest): boolean {
  for (const part of value) {
    if (part.kind === "literal") continue;
    if (test(part)) return true;
    if (part.kind === "call" && textReads(part.argument, test)) return true;
    if (part.kind === "entry" && textReads(part.key, test)) return true;
    if (part.kind !== "choice") continue;
    for (const entry of part.cases)
      if (conditionReads(entry.when, test) || textReads(entry.value, test)) return true;
  }
  return false;
}

export function conditionReads(condition: Condition, test: PartTest): boolean {
  switch (condition.kind) {
    case "constant":
      return false;
    case "matches":
      return textReads(condition.subject, test);
    case "not":
      return conditionReads(condition.test, test);
    case "all":
    case "any":
      for (const inner of condition.of) if (conditionReads(inner, test)) return true;
      return false;
    default:
      for (const operand of operandsOf(condition)) if (textReads(operand, test)) return true;
      return false;
  }
}

function actionReads(action: Action, test: PartTest): boolean {
  switch (action.kind) {
    case "refuse":
      return false;
    case "set":
      return textReads(action.value, test);
    case "authenticate":
      return conditionReads(action.accepts, test);
    case "setQuery":
      return textReads(action.query.added, test);
    case "rewrite":
      return textReads(action.query.added, test) || textReads(action.path, test);
    case "proxy":
      return textReads(action.query.added, test) || textReads(action.url, test);
    case "redirect":
      return (
        textReads(action.query.added, test) ||
        textReads(action.url, test) ||
        (action.fragment !== undefined && textReads(action.fragment, test))
      );
  }
}

export function stepReads({ when, actions }: Step, test: PartTest): boolean {
  if (conditionReads(when, test)) return true;
  for (const action of actions) if (actionReads(action, test)) return true;
  return false;
}

const listing =
  <Reader>(reads: (reader: Reader, test: PartTest) => boolean) =>
  (reader: Reader): Part[] => {
    const found: Part[] = [];
    reads(reader, (part) => found.push(part) < 0);
    return found;
  };

/** These list the same parts. */
export const readByText = listing(textReads);
export const readByCondition = listing(conditionReads);
export const readByAction = listing(actionReads);
export const readByStep = listing(stepReads);

export function readByOutcome(host: Host): Part[] {
  const found: Part[] = [];
  transformOutcome(host, { part: (part) => void found.push(part) });
  return found;
}

/** Leaves out captures, which mean nothing outside their step. */
export function readByHost(host: Host): Part[] {
  const found = new Set<Part>();
  const collect = (part: Part): boolean => part.kind !== "capture" && found.add(part).size < 0;
  for (const step of host.steps) stepReads(step, collect);
  readByOutcome(host).forEach(collect);
  return [...found];
}

export const isCapture = ({ kind }: Part): boolean => kind === "capture";
export const isVariable = ({ kind }: Part): boolean => kind === "variable";

export const isAnyFact =
  (...names: readonly Fact[]): PartTest =>
  (part) =>
    part.kind === "fact" && names.includes(part.name);

export const stepsRead = ({ steps }: Host, test: PartTest): boolean =>
  steps.some((step) => stepReads(step, test));

export const hasFact = (parts: readonly Part[], ...names: readonly Fact[]): boolean =>
  parts.some(isAnyFact(...names));

export function variablesIn(parts: readonly Part[]): Set<string> {
  const names = new Set<string>();
  for (const part of parts) if (part.kind === "variable") names.add(part.name);
  return names;
}

export function groupsIn(parts: readonly Part[], match: string): Set<number> {
  const groups = new Set<number>();
  for (const part of parts) if (part.kind === "capture" && part.match === match) groups.add(part.group);
  return groups;
}

const CHANGING_FACTS: readonly Fact[] = [
  "path",
  "query",
  "file",
  "fileName",
  "pathInfo",
  "diskFile",
  "redirectStatus",
  "lookup",
  "status",
  "contentType",
];

const isChanging = (part: Part): boolean =>
  part.kind === "fact"
    ? CHANGING_FACTS.includes(part.name)
    : part.kind === "variable" || part.kind === "responseHeader";

/** Whether these parts read the same in every pass of a request, given that their captures do. */
export const areStable = (parts: readonly Part[]): boolean => !parts.some(isChanging);

const isUnsettled = (part: Part): boolean => part.kind === "capture" || isChanging(part);

/** Whether it holds in every pass of a request or in none, and stands without the rest of its step. */
export const isStable = (condition: Condition): boolean => !conditionReads(condition, isUnsettled);

export function hasTest(condition: Condition, isWanted: (test: Test) => boolean): boolean {
  if (condition.kind === "constant") return false;
  if (condition.kind !== "all" && condition.kind !== "any")
    return isWanted(condition.kind === "not" ? condition.test : condition);
  for (const inner of condition.of) if (hasTest(inner, isWanted)) return true;
  return false;
}

/** Whether it is decided by matching these facts alone. */
export const testsOnly = (condition: Condition, ...names: readonly Fact[]): boolean =>
  !hasTest(condition, (test) => test.kind !== "matches" || !names.some((name) => isFact(test.subject, name)));

const isBinder = (test: Test): boolean => test.kind === "matches" && test.binds !== undefined;

export const bindsCaptures = (condition: Condition): boolean => hasTest(condition, isBinder);

/** A host, and the parts that a large tree is split into. */
export const withFolders = (host: Host): Host[] => [host, ...(host.folders ?? []).map((part) => part.host)];

/** Whether this very test stands under a `not`. */
export const isNegated = (when: Condition, test: Test): boolean =>
  "of" in when ? when.of.some((part) => isNegated(part, test)) : when.kind === "not" && when.test === test;
