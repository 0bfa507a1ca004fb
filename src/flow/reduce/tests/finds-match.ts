import { matchPattern } from "../../../regex/match-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";

/** False too when the matcher gives up. */
export const findsMatch = (pattern: Pattern, bytes: string): boolean =>
  typeof matchPattern(pattern, bytes) !== "string";
