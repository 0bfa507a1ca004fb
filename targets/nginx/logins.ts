import {
  ALWAYS,
  all,
  hasFact,
  isTerminal,
  readByHost,
  testsOnly,
  type Case,
  type Step,
  isLocatable,
} from "../../src/plugin.js";
import type { Aspect } from "./aspects.js";
import type { Builder } from "./builder.js";
import { loginDirectives } from "./internal-locations.js";
import type { NativeTerms } from "./native-terms.js";
import { directive, type Node } from "./tree.js";

const NO_LOGIN = [directive("auth_basic", "off")];

/** Moves a login into locations, where NGINX expects it, when no step after it could answer first. */
export function locateLogins(builder: Builder, terms: NativeTerms): { steps: Step[]; aspect: Aspect } {
  const { host, prover } = builder;
  const isLogin = ({ actions }: Step): boolean => actions[0]?.kind === "authenticate";
  const readsUser =
    host.steps.some(isLogin) &&
    hasFact(readByHost({ ...host, steps: host.steps.filter((step) => !isLogin(step)) }), "user");
  const cases: Case<Node[]>[] = [];
  const closed = host.serving.handler.filter(({ value }) => value.kind === "closed");
  const steps = host.steps.filter((step, at) => {
    const [login] = step.actions;
    if (
      login?.kind !== "authenticate" ||
      readsUser ||
      !testsOnly(step.when, "path", "fileName") ||
      !isLocatable(prover, host, step)
    )
      return true;
    const answers = [...host.steps.slice(at + 1).filter(isTerminal), ...closed];
    if (answers.some(({ when }) => prover.canHold(all(step.when, when)))) return true;
    cases.push({ when: step.when, value: loginDirectives(builder, terms, login), origin: step.origin });
    return false;
  });
  return {
    steps,
    aspect: { cases: [...cases, { when: ALWAYS, value: NO_LOGIN }], forScripts: true, stock: NO_LOGIN },
  };
}
