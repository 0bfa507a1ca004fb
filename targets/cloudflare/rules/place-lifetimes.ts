import { all, type Condition } from "../../../src/built-in.js";
import type { Edge } from "../edge.js";
import type { RuleAction } from "./document.js";
import type { Expresser } from "./express-condition.js";
import type { RuleList } from "./rule-list.js";

/**
 * A cache rule cannot see the status, so a lifetime of its own would make browsers keep a 404 for as long.
 * This one stops the zone's Browser Cache TTL from replacing what Apache sends, which is right for any request.
 */
const KEEP_LIFETIME: RuleAction = {
  action: "set_cache_settings",
  action_parameters: { browser_ttl: { mode: "respect_origin" } },
};

export function placeLifetimes(
  { lifetimes }: Edge,
  guard: Condition,
  expresser: Expresser,
  list: RuleList,
): void {
  for (const { when, origin } of lifetimes) {
    const { expression } = expresser.narrow(all(guard, when));
    list.add(KEEP_LIFETIME, () => ({ expression, needsPlainPath: false, span: origin?.span }));
  }
}
