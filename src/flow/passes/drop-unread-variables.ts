import type { Action, Host, Step } from "../flow.js";
import {
  isVariable,
  readByAction,
  readByCondition,
  readByOutcome,
  stepReads,
  stepsRead,
  variablesIn,
} from "../inspect.js";
import type { Part } from "../text.js";
import { transformHost, transformOutcome } from "../transform.js";
import type { Pass } from "./pass.js";

const isAssignment = ({ kind }: Action): boolean => kind === "set";
const assigns = ({ actions }: Step): boolean => actions.some(isAssignment);

function liveVariables(host: Host): Set<string> {
  const live = variablesIn(readByOutcome(host));
  const feeds = new Map<string, Part[]>();
  for (const step of host.steps) {
    if (!stepReads(step, isVariable)) continue;
    const { when, actions } = step;
    const tested = readByCondition(when);
    for (const action of actions) {
      const reads = [...tested, ...readByAction(action)].filter(({ kind }) => kind === "variable");
      if (action.kind !== "set") for (const name of variablesIn(reads)) live.add(name);
      else if (feeds.has(action.name)) for (const part of reads) feeds.get(action.name)?.push(part);
      else feeds.set(action.name, reads);
    }
  }
  for (const name of live) for (const source of variablesIn(feeds.get(name) ?? [])) live.add(source);
  return live;
}

function unsetIn(host: Host): (part: Part) => boolean {
  const written = new Set(
    host.steps
      .filter(assigns)
      .flatMap(({ actions }) =>
        actions.flatMap((action) => (action.kind === "set" && action.value.length > 0 ? [action.name] : [])),
      ),
  );
  return (part) => part.kind === "variable" && !written.has(part.name);
}

export function readsUnsetVariable(host: Host): boolean {
  const isUnset = unsetIn(host);
  return stepsRead(host, isUnset) || readByOutcome(host).some(isUnset);
}

/** Drops the variables that nothing reads, and those that are only ever empty. */
export const dropUnreadVariables: Pass = (host) => {
  const isUnset = unsetIn(host);
  const emptying = { part: (part: Part) => (isUnset(part) ? [] : undefined) };
  const folded = stepsRead(host, isUnset) ? transformHost(host, emptying) : transformOutcome(host, emptying);
  if (!folded.steps.some(assigns)) return folded;
  const live = liveVariables(folded);
  const steps = folded.steps.map((step) =>
    assigns(step)
      ? {
          ...step,
          actions: step.actions.filter((action) => action.kind !== "set" || live.has(action.name)),
        }
      : step,
  );
  return { ...folded, steps };
};
