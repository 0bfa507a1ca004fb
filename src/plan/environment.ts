import { ALWAYS, all, isAlways, isSet, type Case, type Origin } from "../flow/condition.js";
import { rewriteOf, type Action, type Host, type NamedValue, type Step } from "../flow/flow.js";
import { isStable, readByAction, readByHost, readByStep, variablesIn } from "../flow/inspect.js";
import { textKey } from "../flow/keys.js";
import { choice, fact, leadingLiteral, text, variable, type Text } from "../flow/text.js";
import { changeActions, transformHost, transformOutcome } from "../flow/transform.js";
import { definedName, type Assignment } from "../site/site.js";
import type { PlanContext } from "./context.js";
import { readByAlwaysHeaders } from "./headers.js";
import { NO_LOOKUP } from "./request-kinds.js";
import { settingOf } from "./sections.js";
import { isSlashStep } from "./slash-first.js";

/** Switches that only Apache's own modules read. */
const APACHE_ONLY =
  /^(?:no-?(?:gzip|brotli|cache|keepalive)|dont-?(?:vary|log)|gzip-only-text\/html|force-|downgrade-1\.0|redirect-carefully|prefer-language|proxy-|ssl-(?:unclean|accurate)-shutdown|suppress-error-charset)/i;

const keptName = (name: string): string => `${name} kept`;
const REDIRECT = "redirect_";

/** Names that the plan makes up start with a colon, which no environment variable does. */
const isOwnVariable = (name: string): boolean => name.startsWith(":");

/**
 * Each assignment sets the value, the mark that it is defined, and a copy for scripts that later passes
 * leave alone. Those that nothing reads are dropped later.
 */
export function assign({ name, value }: Assignment): (Action & { kind: "set" })[] {
  return [
    { kind: "set", name, value: value ?? [] },
    { kind: "set", name: definedName(name), value: text(value ? "1" : "") },
    { kind: "set", name: keptName(name), value: value ?? [] },
  ];
}

export function planSetEnvIf({ sections }: PlanContext): Step[] {
  return sections.flatMap((section) =>
    (section.settings.conditionalEnvironment ?? []).map(({ value, origin }): Step => {
      const when = all(section.when, value.when);
      // mod_setenvif does not run again for an index page, which keeps what its folder was given.
      const once = isStable(value.when) ? ALWAYS : NO_LOOKUP;
      return { when: all(when, once), actions: value.assignments.flatMap(assign), origin };
    }),
  );
}

/** Apache's variables ignore case, so the Flow knows them in lower case. */
function foldCase(host: Host): Host {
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

interface Exported {
  readonly name: string;
  readonly origin: Origin | undefined;
  byRule: boolean;
}

function exportedNames({ sections }: PlanContext): Map<string, Exported> {
  const names = new Map<string, Exported>();
  const add = ({ name, value }: Assignment, origin: Origin | undefined, byRule: boolean): void => {
    if (!value || APACHE_ONLY.test(name) || !/^[\w.-]+$/.test(name)) return;
    const entry = names.get(name.toLowerCase()) ?? { name, origin, byRule };
    entry.byRule ||= byRule;
    names.set(name.toLowerCase(), entry);
  };
  // Only Apache hides this header from scripts, so only Apache needs it copied.
  const copiesAuthorization = ({ name }: Assignment, reads: string): boolean =>
    /^HTTP_AUTHORIZATION$/i.test(name) && /authorization|\$/.test(reads);
  for (const { settings } of sections) {
    for (const { value, origin } of settings.environment ?? []) add(value, origin, false);
    for (const { value, origin } of settings.conditionalEnvironment ?? [])
      for (const one of value.assignments)
        if (!copiesAuthorization(one, textKey(one.value ?? []))) add(one, origin, false);
    for (const { flags, origin } of settings.rewrite?.rules ?? [])
      for (const one of flags.environment ?? [])
        if (!copiesAuthorization(one, textKey(one.value ?? []))) add(one, origin, true);
  }
  return names;
}

/**
 * SetEnv acts once the rules have let a request through or rewritten it. So a refusal's headers do not see it,
 * and the next pass does. Gives steps to the variables for which that shows, and names those that need no more.
 */
function withSetEnvSteps({ sections, prover }: PlanContext, host: Host): { host: Host; timed: Set<string> } {
  const lines = sections.flatMap((section) =>
    (section.settings.environment ?? []).map(({ value, origin }) => {
      const name = value.name.toLowerCase();
      return { section, origin, name, actions: assign({ ...value, name }) };
    }),
  );
  if (lines.length === 0) return { host, timed: new Set() };
  const early = variablesIn([
    ...host.steps.flatMap(readByStep),
    ...readByAlwaysHeaders(host.response.headers),
  ]);
  const everywhere = variablesIn(readByHost(host));
  const isIn = (read: ReadonlySet<string>, name: string): boolean =>
    read.has(name) || read.has(definedName(name));
  const timed = lines.filter(({ name }) => isIn(early, name) || isIn(everywhere, REDIRECT + name));

  const steps = host.steps.map((step) => {
    const rewrite = rewriteOf(step);
    const carried = (isSlashStep(step) ? timed : lines).filter(({ section, name }) => {
      if (rewrite?.then !== "restart") return isSlashStep(step);
      const stays = section.isFolder && leadingLiteral(rewrite.path).startsWith(section.folder);
      const isLost = !stays && !isAlways(section.when);
      return (
        (isLost || isIn(everywhere, REDIRECT + name)) &&
        !variablesIn(readByAction(rewrite)).has(name) &&
        prover.canHold(all(step.when, section.when))
      );
    });
    const assignments = carried.flatMap(({ section: { when }, actions }) =>
      actions.map((action) => {
        const otherwise = { when: ALWAYS, value: variable(action.name) };
        const own = { when: prover.implies(step.when, when) ? ALWAYS : when, value: action.value };
        return { ...action, value: choice(action.name, [own, otherwise]) };
      }),
    );
    return carried.length > 0 ? { ...step, actions: step.actions.toSpliced(-1, 0, ...assignments) } : step;
  });
  const last = timed.map(({ section, actions, origin }) => ({ when: section.when, actions, origin }));
  return { host: { ...host, steps: [...steps, ...last] }, timed: new Set(timed.map(({ name }) => name)) };
}

/** Adds what outlives a step: `SetEnv`, the renaming between passes, and what scripts are given. */
export function withEnvironment(context: PlanContext, planned: Host): Host {
  const { host: stepped, timed } = withSetEnvSteps(context, foldCase(planned));
  const fixed = (name: string): Case<Text | null | undefined>[] =>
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
    const cases = fixed(name).map((entry) => ({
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
