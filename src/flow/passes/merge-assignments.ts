import { all, allOf, anyOf, conjuncts, type Condition } from "../condition.js";
import type { Step } from "../flow.js";
import { readByAction, readByCondition } from "../inspect.js";
import { conditionKey, valueKey } from "../keys.js";
import type { Pass } from "./pass.js";

function mergeKey({ when, actions }: Step): string | undefined {
  const isPlain = actions.every((action) => action.kind === "set" && readByAction(action).length === 0);
  return isPlain && readByCondition(when).every(({ kind }) => kind !== "variable")
    ? valueKey(actions)
    : undefined;
}

function eitherOf(conditions: readonly Condition[]): Condition {
  const keys = conditions.map((when) => new Set(conjuncts(when).map(conditionKey)));
  const isShared = (part: Condition): boolean => keys.every((own) => own.has(conditionKey(part)));
  const shared = conditions.slice(0, 1).flatMap(conjuncts).filter(isShared);
  const sharedKeys = new Set(shared.map(conditionKey));
  return all(
    allOf(shared),
    anyOf(
      conditions.map((when) => allOf(conjuncts(when).filter((part) => !sharedKeys.has(conditionKey(part))))),
    ),
  );
}

/** Neighbouring steps that make the same assignments, as a list of bad robots does, become one. */
export const mergeAssignments: Pass = (host) => {
  const runs: { key: string | undefined; first: Step; conditions?: Condition[] }[] = [];
  for (const step of host.steps) {
    const key = mergeKey(step);
    const last = runs.at(-1);
    if (key !== undefined && last?.key === key && !step.origin?.comments.length)
      (last.conditions ??= [last.first.when]).push(step.when);
    else runs.push({ key, first: step });
  }
  return {
    ...host,
    steps: runs.map(({ first, conditions }) =>
      conditions ? { ...first, when: eitherOf(conditions) } : first,
    ),
  };
};
