import { changesQuery, type Action, type Step } from "../flow.js";
import { areStable, readByCondition } from "../inspect.js";
import { fact, isFact, leadingLiteral, text } from "../text.js";
import { changeActions } from "../transform.js";
import { hasErrorPass } from "./later-passes.js";
import type { Pass } from "./pass.js";

function asAsked(action: Action): Action {
  if (
    action.kind !== "redirect" ||
    action.fragment ||
    changesQuery(action.query) ||
    !isFact(action.url.slice(-1), "path")
  )
    return action;
  // On its own, a target that starts with two slashes would name another site.
  if (action.url.length === 1 || leadingLiteral(action.url).startsWith("/")) return action;
  return {
    ...action,
    url: text(action.url.slice(0, -1), fact("requestTarget")),
    query: { added: [], keepsOld: false },
  };
}

/** A redirect to another host or scheme that can act only in the first pass hands on the URL as it came. */
export const redirectAsAsked: Pass = (host) => {
  const leadsOn = ({ actions }: Step): boolean =>
    actions.some(
      (action) =>
        action.kind === "rewrite" ||
        action.kind === "setQuery" ||
        (action.kind === "refuse" && hasErrorPass(host, action.status)) ||
        (action.kind === "authenticate" && hasErrorPass(host, 401)),
    );
  const first = host.steps.findIndex(leadsOn);
  const steps = host.steps.map((step, index) =>
    (first < 0 || index < first) && areStable(readByCondition(step.when))
      ? changeActions(step, asAsked)
      : step,
  );
  return { ...host, steps };
};
