import { all, ALWAYS, isAlways } from "../../../flow/condition.js";
import { rewriteOf, type Host, type Step } from "../../../flow/flow.js";
import { readByAction, readByHost, readByStep, variablesIn } from "../../../flow/inspect.js";
import { choice, leadingLiteral, variable } from "../../../flow/text.js";
import { definedName } from "../../site/site.js";
import type { PlanContext } from "../context.js";
import { readByAlwaysHeaders } from "../response/headers.js";
import { isSlashStep } from "../serving/slash-first.js";
import { assign, REDIRECT } from "./variables.js";

/**
 * SetEnv acts once the rules have let a request through or rewritten it. So a refusal's headers do not see it,
 * and the next pass does. Gives steps to the variables for which that shows, and names those that need no more.
 */
export function withSetEnvSteps(
  { sections, prover }: PlanContext,
  host: Host,
): { host: Host; timed: Set<string> } {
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

  const carriedBy = (step: Step): typeof lines => {
    // mod_dir adds the slash after SetEnv has acted.
    if (isSlashStep(step)) return timed;
    const rewrite = rewriteOf(step);
    if (rewrite?.then !== "restart") return [];
    return lines.filter(({ section, name }) => {
      const stays = section.isFolder && leadingLiteral(rewrite.path).startsWith(section.folder);
      const isLost = !stays && !isAlways(section.when);
      return (
        (isLost || isIn(everywhere, REDIRECT + name)) &&
        !variablesIn(readByAction(rewrite)).has(name) &&
        prover.canHold(all(step.when, section.when))
      );
    });
  };
  const steps = host.steps.map((step) => {
    const carried = carriedBy(step);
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
