import { all, isAlways, isSet, type Case } from "../../../flow/condition.js";
import type { Action, Host, NamedValue, Step } from "../../../flow/flow.js";
import { readByHost, variablesIn } from "../../../flow/inspect.js";
import { choice, fact, text, variable, type Text } from "../../../flow/text.js";
import { changeActions, transformHost, transformOutcome } from "../../../flow/transform.js";
import { definedName } from "../../site/site.js";
import type { PlanContext } from "../context.js";
import { NO_LOOKUP } from "../request-kinds.js";
import { settingOf } from "../sections/sections.js";
import { exportedNames } from "./exported-names.js";
import { withSetEnvSteps } from "./set-env.js";
import { isOwnVariable, keptName, REDIRECT } from "./variables.js";

/** Apache's variables ignore case, so the Flow knows them in lower case. */
function withLowerCaseVariables(host: Host): Host {
  const isMixed = (name: string): boolean => name !== name.toLowerCase();
  const folded = transformHost(host, {
    part: (part) =>
      part.kind === "variable" && isMixed(part.name) ? variable(part.name.toLowerCase()) : undefined,
  });
  const fold = (action: Action): Action =>
    action.kind === "set" && isMixed(action.name) ? { ...action, name: action.name.toLowerCase() } : action;
  return { ...folded, steps: folded.steps.map((step) => changeActions(step, fold)) };
}

/** After a rewrite, X is gone and REDIRECT_X has its value. */
function renameSteps(host: Host): Step[] {
  const read = new Set([...variablesIn(readByHost(host))].filter((name) => !isOwnVariable(name)));
  for (const name of read) if (name.startsWith(REDIRECT)) read.add(name.slice(REDIRECT.length));
  const actions = [...read]
    .filter((name) => !name.endsWith(keptName("")))
    .sort((a, b) => b.length - a.length)
    .map((name): Action => {
      const value = name.startsWith(REDIRECT) ? variable(name.slice(REDIRECT.length)) : [];
      return { kind: "set", name, value };
    });
  const when = all(isSet(fact("redirectStatus")), NO_LOOKUP);
  return actions.length > 0 ? [{ when, actions, reason: "Each pass starts with a fresh environment." }] : [];
}

/** Adds what outlives a step: `SetEnv`, the renaming between passes, and what scripts are given. */
export function withEnvironment(context: PlanContext, planned: Host): Host {
  const { host: stepped, timed } = withSetEnvSteps(context, withLowerCaseVariables(planned));
  const bySetEnv = (name: string): Case<Text | null | undefined>[] =>
    settingOf<Text | null | undefined>(
      timed.has(name) ? [] : context.sections,
      ({ environment }) => {
        const last = environment?.findLast(({ value }) => value.name.toLowerCase() === name);
        return last && { value: last.value.value, origin: last.origin };
      },
      undefined,
    );
  // SetEnv acts after the rules, so only scripts and headers see it.
  const atResponse = (name: string, held: string, show: (value: Text) => Text): Text => {
    const cases = bySetEnv(name).map((entry) => ({
      ...entry,
      value: entry.value ? show(entry.value) : variable(held),
    }));
    return cases.length === 1 && cases[0] && isAlways(cases[0].when) ? cases[0].value : choice(name, cases);
  };
  const mark = definedName("");
  const host = transformOutcome(stepped, {
    part: (part) => {
      if (part.kind !== "variable" || isOwnVariable(part.name)) return undefined;
      if (!part.name.endsWith(mark)) return atResponse(part.name, part.name, (value) => value);
      return atResponse(part.name.slice(0, -mark.length), part.name, () => text("1"));
    },
  });
  const rewrites = host.steps.some(({ actions }) => actions.at(-1)?.kind === "rewrite");
  const environment = [...exportedNames(context)].flatMap(([key, { name, origin, byRule }]): NamedValue[] => {
    const value = atResponse(key, keptName(key), (set) => set);
    const names = byRule && rewrites ? [name, `REDIRECT_${name}`] : [name];
    return names.map((exported) => ({ name: exported, value, origin }));
  });
  return {
    ...host,
    steps: [...renameSteps(host), ...host.steps],
    serving: { ...host.serving, environment: [...environment, ...host.serving.environment] },
  };
}
