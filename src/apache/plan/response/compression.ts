import { all, ALWAYS, type Case } from "../../../flow/condition.js";
import type { Setting } from "../../../flow/flow.js";
import { testsOnly } from "../../../flow/inspect.js";
import type { Assignment } from "../../site/site.js";
import type { PlanContext } from "../context.js";

export const isNoGzip = ({ name }: Assignment): boolean => name.toLowerCase() === "no-gzip";

/**
 * Where the variable `no-gzip` is set. `SetEnvIf` counts only when it goes by the path: its other use is to
 * spare browsers of the 1990s, and any client that cannot unpack says so in Accept-Encoding.
 */
export function planSkipsCompression({ sections }: PlanContext, byRules: Setting<boolean>): Setting<boolean> {
  const bySetEnvIf = sections.flatMap((section) =>
    (section.settings.conditionalEnvironment ?? [])
      .filter(({ value }) => testsOnly(value.when, "path"))
      .flatMap(({ value: { when, assignments }, origin }) =>
        assignments.map((value) => ({ when: all(section.when, when), value, origin })),
      ),
  );
  const bySetEnv = sections.flatMap(({ when, settings }) =>
    (settings.environment ?? []).map((stated) => ({ ...stated, when })),
  );
  const stated = [...bySetEnvIf, ...bySetEnv]
    .filter(({ value }) => isNoGzip(value))
    .map((entry): Case<boolean> => ({ ...entry, value: entry.value.value !== null }));
  return [...byRules, ...stated.toReversed(), { when: ALWAYS, value: false }];
}
