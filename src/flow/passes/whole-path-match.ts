import { conjuncts, type Condition } from "../condition.js";
import type { Part } from "../text.js";
import { asUniversal } from "../../regex/inspect-pattern.js";
import { isPathTest } from "../prove/plain-paths.js";

/** A match such as `^/blog/(.*)`, in which the prefix and any one of the groups make up the path. */
interface WholePathMatch {
  readonly binds: string | undefined;
  readonly prefix: string;
  readonly groups: readonly number[];
}

const bindsPath = (test: Condition): boolean => isPathTest(test) && test.binds !== undefined;

export function wholePathMatch(when: Condition): WholePathMatch | undefined {
  const binder = conjuncts(when).find(bindsPath);
  if (binder?.kind !== "matches") return undefined;
  const whole = asUniversal(binder.pattern);
  return whole && { binds: binder.binds, prefix: whole.prefix, groups: whole.groups };
}

export const capturesRest = ({ binds, groups }: WholePathMatch, part: Part): boolean =>
  part.kind === "capture" && part.match === binds && groups.includes(part.group);
