import { all, ALWAYS, equals, isEmpty, matches, NEVER, type Condition } from "../../../flow/condition.js";
import {
  constantOf,
  dropLeading,
  fact,
  leadingLiteral,
  text,
  type Part,
  type Text,
} from "../../../flow/text.js";
import { exactly } from "../../../regex/build-pattern.js";
import { pathsClash } from "../../../flow/prove/plain-paths.js";
import type { Prover } from "../../../flow/prove/prover.js";
import { possiblePaths, possibleValues } from "../../../flow/prove/text-values.js";
import { RULE_MATCH } from "../../site/rewrite.js";
import { atOrBelow } from "../sections/url-folders.js";
import type { RuleMatch } from "./rule-match.js";
import type { RuleSet } from "./rule-sets.js";

/** Apache ignores a rewrite to the file that was asked for, which is what ends many loops. This says when. */
export function namesSameFile(prover: Prover, set: RuleSet, match: RuleMatch, urlPath: Text): Condition {
  const base = set.base ?? set.folder;
  const underBase = leadingLiteral(urlPath).startsWith(base);
  const target = underBase ? text(set.folder, dropLeading(urlPath, base.length)) : urlPath;

  const fixed = constantOf(target);
  if (fixed !== undefined) {
    const same = /\.\w+$/.test(fixed) ? atOrBelow(fixed) : matches(fact("path"), exactly(fixed));
    return pathsClash(all(match.when, same)) ? NEVER : same;
  }
  const isWhole = (part: Part): boolean =>
    part.kind === "capture"
      ? part.match === RULE_MATCH && match.wholeGroups.includes(part.group)
      : part.kind === "fact" && (part.name === "file" || part.name === "path");
  const whole = target.findIndex(isWhole);
  if (whole >= 0) {
    const others = target.toSpliced(whole, 1);
    const added =
      target[whole]?.kind === "capture" && underBase ? dropLeading(others, set.folder.length) : others;
    if (added.some(({ kind }) => kind === "literal")) return NEVER;
    return added.length === 0 ? ALWAYS : isEmpty(added);
  }
  const canMeet = prover.overlap(
    possiblePaths(prover, match.when),
    possibleValues(prover, target, match.when),
  );
  return canMeet ? equals(fact("path"), target) : NEVER;
}
