import type { Step } from "../flow.js";
import { fact, text, type Text } from "../text.js";
import type { Pass } from "./pass.js";
import { capturesRest, wholePathMatch } from "./whole-path-match.js";

function inStep(step: Step): Step {
  const whole = wholePathMatch(step.when);
  if (!whole) return step;
  const rejoin = (value: Text): Text =>
    value.reduce<Text>((done, part) => {
      const last = done.at(-1);
      const before = last?.kind === "literal" ? last.text : "";
      if (!capturesRest(whole, part) || !before.endsWith(whole.prefix)) return text(done, [part]);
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
