import type { Span } from "../../diagnostics/diagnostic.js";
import { all, allOf, ALWAYS, any, anyOf, type Condition, NEVER, not } from "../../flow/condition.js";
import { undecidedTest } from "../../flow/undecided.js";

/**
 * What is known of a test that may have untranslatable parts. Failing closed is then a choice of bound: grant
 * where it `surely` holds, and refuse where it `possibly` does.
 */
export interface Bounds {
  readonly surely: Condition;
  readonly possibly: Condition;
}

export const UNDECIDED: Bounds = { surely: NEVER, possibly: ALWAYS };

export const exact = (condition: Condition): Bounds => ({ surely: condition, possibly: condition });
export const isExact = ({ surely, possibly }: Bounds): boolean => surely === possibly;

/** Leaves the choice of bound to the plan, which sees what depends on the test. */
export const leftOpen = (bounds: Bounds, span: Span): Condition =>
  isExact(bounds) ? bounds.surely : any(bounds.surely, all(undecidedTest(span), bounds.possibly));

export function negate(bounds: Bounds): Bounds {
  if (isExact(bounds)) return exact(not(bounds.surely));
  return { surely: not(bounds.possibly), possibly: not(bounds.surely) };
}

function combine(join: typeof allOf, parts: readonly Bounds[]): Bounds {
  const surely = join(parts.map((part) => part.surely));
  return parts.every(isExact)
    ? exact(surely)
    : { surely, possibly: join(parts.map((part) => part.possibly)) };
}

export const allBounds = (parts: readonly Bounds[]): Bounds => combine(allOf, parts);
export const anyBounds = (parts: readonly Bounds[]): Bounds => combine(anyOf, parts);
