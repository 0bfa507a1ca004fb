import type { Condition, Test } from "./condition.js";
import type { Action, Host, Step } from "./flow.js";
import type { Fact, Part, Text } from "./text.js";
import { transformOutcome } from "./transform.js";

export function testsOf(condition: Condition): Test[] {
  switch (condition.kind) {
    case "constant":
      return [];
    case "not":
      return [condition.test];
    case "all":
    case "any":
      return condition.of.flatMap(testsOf);
    default:
      return [condition];
  }
}

export function operandsOf(test: Test): Text[] {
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

function collectText(value: Text, found: Part[]): Part[] {
  for (const part of value) {
    if (part.kind === "literal") continue;
    found.push(part);
    if (part.kind === "call") collectText(part.argument, found);
    if (part.kind === "entry") collectText(part.key, found);
    if (part.kind !== "choice") continue;
    for (const entry of part.cases) collectText(entry.value, collectCondition(entry.when, found));
  }
  return found;
}

function collectCondition(condition: Condition, found: Part[]): Part[] {
  if (condition.kind === "matches") collectText(condition.subject, found);
  else if (condition.kind === "not") collectCondition(condition.test, found);
  else if ("of" in condition) for (const inner of condition.of) collectCondition(inner, found);
  else if (condition.kind !== "constant")
    for (const operand of operandsOf(condition)) collectText(operand, found);
  return found;
}

function collectAction(action: Action, found: Part[]): Part[] {
  if ("query" in action) collectText(action.query.added, found);
  if ("url" in action) collectText(action.url, found);
  if (action.kind === "set") collectText(action.value, found);
  if (action.kind === "rewrite") collectText(action.path, found);
  if (action.kind === "redirect") collectText(action.fragment ?? [], found);
  if (action.kind === "authenticate") collectCondition(action.accepts, found);
  return found;
}

/** These list every part that is read, at any depth, leaving out literals. */
export const readByText = (value: Text): Part[] => collectText(value, []);
export const readByCondition = (condition: Condition): Part[] => collectCondition(condition, []);
export const readByAction = (action: Action): Part[] => collectAction(action, []);
export const readByStep = (step: Step): Part[] =>
  step.actions.reduce((found, action) => collectAction(action, found), readByCondition(step.when));

export function readByOutcome(host: Host): Part[] {
  const found: Part[] = [];
  transformOutcome(host, { part: (part) => void found.push(part) });
  return found;
}

export const readByHost = (host: Host): Part[] => [...host.steps.flatMap(readByStep), ...readByOutcome(host)];

export const hasFact = (parts: readonly Part[], ...names: readonly Fact[]): boolean =>
  parts.some((part) => part.kind === "fact" && names.includes(part.name));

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

/** Whether these parts read the same in every pass of a request, given that their captures do. */
export const areStable = (parts: readonly Part[]): boolean =>
  !hasFact(parts, ...CHANGING_FACTS) &&
  parts.every(({ kind }) => kind !== "variable" && kind !== "responseHeader");

/** Whether it holds in every pass of a request or in none, and stands without the rest of its step. */
export function isStable(condition: Condition): boolean {
  const parts = readByCondition(condition);
  return areStable(parts) && parts.every(({ kind }) => kind !== "capture");
}

/** Whether it is decided by matching these facts alone. */
export const testsOnly = (condition: Condition, ...names: readonly Fact[]): boolean =>
  testsOf(condition).every(
    (test) => test.kind === "matches" && test.subject.length === 1 && hasFact(test.subject, ...names),
  );

export const bindsCaptures = (condition: Condition): boolean =>
  testsOf(condition).some((test) => test.kind === "matches" && test.binds !== undefined);
