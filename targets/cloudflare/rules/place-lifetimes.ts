import { all, type Condition } from "../../../src/plugin.js";
import type { Edge } from "../edge.js";
import { readsPath } from "./express-condition.js";
import type { RuleList } from "./rule-list.js";
import type { Zone } from "./zone.js";

export function placeLifetimes(
  { lifetimes }: Edge,
  guard: Condition,
  { expresser, outcomes }: Zone,
  list: RuleList,
): void {
  for (const { when, seconds, origin } of lifetimes) {
    const span = origin?.span;
    const { expression } = expresser.narrow(all(guard, when));
    const browser_ttl = { mode: "override_origin", default: seconds } as const;
    // To Cloudflare, 0 means that the origin decides.
    const position =
      seconds > 0
        ? list.add({ action: "set_cache_settings", action_parameters: { browser_ttl } }, () => ({
            expression,
            needsPlainPath: readsPath(when),
            span,
          }))
        : undefined;
    outcomes.push({ span, what: "lifetime", hasMoved: position !== undefined });
  }
}
