import type { Host } from "../flow/flow.js";
import { readByAction, readByCondition, readByOutcome, variablesIn } from "../flow/inspect.js";
import type { Part } from "../flow/text.js";
import { transformHost } from "../flow/transform.js";
import type { Pass } from "./pass.js";

function liveVariables(host: Host): Set<string> {
  const live = variablesIn(readByOutcome(host));
  const feeds = new Map<string, Part[]>();
  for (const { when, actions } of host.steps) {
    const tested = readByCondition(when);
    for (const action of actions) {
      const reads = [...tested, ...readByAction(action)].filter(({ kind }) => kind === "variable");
      if (action.kind === "set") feeds.set(action.name, [...(feeds.get(action.name) ?? []), ...reads]);
      else for (const name of variablesIn(reads)) live.add(name);
    }
  }
  for (const name of live) for (const source of variablesIn(feeds.get(name) ?? [])) live.add(source);
  return live;
}

/** Drops the variables that nothing reads, and those that are only ever empty. */
export const dropUnreadVariables: Pass = (host) => {
  const written = new Set(
    host.steps.flatMap(({ actions }) =>
      actions.flatMap((action) => (action.kind === "set" && action.value.length > 0 ? [action.name] : [])),
    ),
  );
  const folded = transformHost(host, {
    part: (part) => (part.kind === "variable" && !written.has(part.name) ? [] : undefined),
  });
  const live = liveVariables(folded);
  const steps = folded.steps.map((step) => ({
    ...step,
    actions: step.actions.filter((action) => action.kind !== "set" || live.has(action.name)),
  }));
  return { ...folded, steps };
};
