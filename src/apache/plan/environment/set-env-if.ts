import { all, ALWAYS } from "../../../flow/condition.js";
import type { Step } from "../../../flow/flow.js";
import { isStable } from "../../../flow/inspect.js";
import type { PlanContext } from "../context.js";
import { NO_LOOKUP } from "../request-kinds.js";
import { assign } from "./variables.js";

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
