import type { Action, Step } from "../flow.js";
import { fromBytes, toBytes } from "../../regex/bytes.js";
import { proxied, redirected, refusal, rewritten, type Ending } from "./ending.js";
import { Evaluator } from "./evaluator.js";
import type { StepTrace } from "./trace.js";
import type { Visit } from "./visit.js";

function authenticate(
  evaluator: Evaluator<Visit>,
  action: Action & { kind: "authenticate" },
): Ending | undefined {
  const { visit } = evaluator;
  const { login } = visit.request;
  const isKnown =
    login && visit.disk.acceptsPassword(action.userFile, fromBytes(login.user), fromBytes(login.password));
  if (isKnown && evaluator.holds(action.accepts)) {
    visit.user = login.user;
    return undefined;
  }
  visit.realm ??= toBytes(action.realm);
  return refusal(401);
}

function act(evaluator: Evaluator<Visit>, action: Action, { origin }: Step): Ending | undefined {
  const { visit } = evaluator;
  switch (action.kind) {
    case "set":
      visit.variables.set(action.name, evaluator.text(action.value));
      return undefined;
    case "setQuery":
      visit.query = evaluator.query(action.query);
      return undefined;
    case "authenticate":
      return authenticate(evaluator, action);
    case "refuse":
      return refusal(action.status);
    case "redirect":
      return redirected(evaluator, action);
    case "rewrite":
      return rewritten(evaluator, action, origin);
    case "proxy":
      return proxied(evaluator, action.url, action.query);
  }
}

/** Runs the host's steps until one ends the pass, if any does. */
export function runSteps(visit: Visit): { steps: StepTrace[]; ending?: Ending } {
  const steps: StepTrace[] = [];
  for (const step of visit.host.steps) {
    const evaluator = new Evaluator(visit);
    const held = evaluator.holds(step.when);
    let ending: Ending | undefined;
    if (held) for (const action of step.actions) ending ??= act(evaluator, action, step);
    const { path, query } = ending?.kind === "pass" ? ending : visit;
    steps.push({ step, held, tests: evaluator.tests, path, query });
    if (ending) return { steps, ending };
  }
  return { steps };
}
