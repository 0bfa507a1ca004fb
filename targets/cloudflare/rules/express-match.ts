import {
  fitsRe2,
  matchPattern,
  printRe2,
  withoutCaptures,
  type Language,
  type Pattern,
  type Prover,
} from "../../../src/built-in.js";
import { and, compare, negate, or, type Expression } from "./expression.js";
import { canBeMissing } from "./fields.js";
import { anyGlob, globPattern, globsAround, specialCases, type Glob } from "./globs.js";

/** `within` holds only where the pattern matches, and `around` wherever it does. */
interface Bounds {
  readonly within: Expression;
  readonly around: Expression;
  readonly isExact: boolean;
}

/** More wildcards than this read worse than the regex. */
const MOST_WILDCARDS = 3;

interface FieldMatch {
  readonly subject: string;
  /** What the subject can hold. */
  readonly domain: Language;
  readonly pattern: Pattern;
}

function byGlobs(
  { subject, domain }: FieldMatch,
  pattern: Pattern,
  candidates: readonly Glob[],
  { languages }: Prover,
): Bounds {
  const { under } = languages.matching(pattern);
  const languageOf = (glob: Glob): Language => languages.matching(globPattern(glob)).over;
  const without = (glob: Glob, holes: readonly Glob[]): Language =>
    languages.and(domain, languageOf(glob), ...holes.map((hole) => languages.not(languageOf(hole))));
  const globs = candidates.filter((glob) => !languages.isEmpty(without(glob, [])));
  const whole = globs.filter((glob) => languages.isSubset(without(glob, []), under));
  const around = anyGlob(subject, globs);
  if (whole.length === globs.length) return { within: around, around, isExact: true };

  const holed = globs.flatMap((glob) => {
    if (whole.includes(glob)) return [];
    let holes = specialCases(glob);
    if (!languages.isSubset(without(glob, holes), under)) return [];
    for (const hole of holes) {
      const others = holes.filter((other) => other !== hole);
      if (languages.isSubset(without(glob, others), under)) holes = others;
    }
    return languages.isEmpty(without(glob, holes)) ? [] : [{ glob, holes }];
  });
  const within = or([
    anyGlob(subject, whole),
    ...holed.map(({ glob, holes }) => and([anyGlob(subject, [glob]), negate(anyGlob(subject, holes))])),
  ]);
  const covered = languages.or(
    ...whole.map(languageOf),
    ...holed.map(({ glob, holes }) => without(glob, holes)),
  );
  const isExact = languages.isSubset(languages.and(domain, languages.matching(pattern).over), covered);
  return { within, around: isExact ? within : around, isExact };
}

function boundsOf(match: FieldMatch, hasRegex: boolean, prover: Prover): Bounds {
  const pattern = withoutCaptures(match.pattern, new Set());
  const globs = globsAround(pattern);
  if (!hasRegex || !fitsRe2(pattern)) return byGlobs(match, pattern, globs, prover);
  if (globs.filter(({ runs }) => runs.length > 1).length <= MOST_WILDCARDS) {
    const plain = byGlobs(match, pattern, globs, prover);
    if (plain.isExact) return plain;
  }
  const regex = compare(match.subject, "matches", `r"${printRe2(pattern, { unit: "bytes" }).source}"`);
  return { within: regex, around: regex, isExact: true };
}

/** Says a match in the plainest operators that the plan has. */
export function expressMatch(match: FieldMatch, hasRegex: boolean, prover: Prover): Bounds {
  const bounds = boundsOf(match, hasRegex, prover);
  if (!canBeMissing(match.subject) || matchPattern(match.pattern, "") === "no-match") return bounds;
  const isEmpty = negate(compare(match.subject, "ne", '""'));
  return { ...bounds, within: or([bounds.within, isEmpty]), around: or([bounds.around, isEmpty]) };
}
