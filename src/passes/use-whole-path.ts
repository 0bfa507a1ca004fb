import { conjuncts } from "../flow/condition.js";
import type { Step } from "../flow/flow.js";
import { fact, isFact, text, type Text } from "../flow/text.js";
import { asUniversal } from "../pattern/inspect-pattern.js";
import type { Pass } from "./pass.js";

function inStep(step: Step): Step {
  const binder = conjuncts(step.when).find(
    (test) => test.kind === "matches" && test.binds !== undefined && isFact(test.subject, "path"),
  );
  const whole = binder?.kind === "matches" ? asUniversal(binder.pattern) : undefined;
  if (binder?.kind !== "matches" || !whole) return step;
  const rejoin = (value: Text): Text =>
    value.reduce<Text>((done, part) => {
      const last = done.at(-1);
      const isRest =
        part.kind === "capture" && part.match === binder.binds && whole.groups.includes(part.group);
      const before = last?.kind === "literal" ? last.text : "";
      if (!isRest || !before.endsWith(whole.prefix)) return text(done, [part]);
      return text(
        last?.kind === "literal" ? done.slice(0, -1) : done,
        before.slice(0, before.length - whole.prefix.length),
        fact("path"),
      );
    }, []);
  const actions = step.actions.map((action) => {
    if (action.kind === "rewrite") return { ...action, path: rejoin(action.path) };
    return action.kind === "redirect" && /^[\w/.~-]*$/.test(whole.prefix)
      ? { ...action, url: rejoin(action.url) }
      : action;
  });
  return { ...step, actions };
}

/** `^(.*)$` followed by `/$1` is just the path, and needs no pattern. */
export const useWholePath: Pass = (host) => ({ ...host, steps: host.steps.map(inStep) });
