import type { Span } from "../../diagnostics/diagnostic.js";
import type { Origin } from "../../flow/condition.js";
import type { Host } from "../../flow/flow.js";

/** Where each part of a host came from. The search is by shape, so that it holds as the Flow grows. */
export function originsIn(hosts: readonly Host[]): Span[] {
  const spans: Span[] = [];
  const met = new Set<unknown>(hosts);
  for (const part of met) {
    if (typeof part !== "object" || part === null) continue;
    for (const [key, child] of Object.entries(part)) {
      if (key === "origin" && child) spans.push((child as Origin).span);
      else if (typeof child === "object") met.add(child);
    }
  }
  return spans;
}
