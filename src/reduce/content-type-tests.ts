import { type Condition, matches, NEVER } from "../flow/condition.js";
import type { Host } from "../flow/flow.js";
import { asMatch } from "../flow/fold.js";
import { isFact, fact } from "../flow/text.js";
import type { Transform } from "../flow/transform.js";
import { standardMediaTypes } from "../media-types/standard-types.js";
import { literal, sequence, alternatives, END } from "../pattern/build-pattern.js";
import { matchPattern } from "../pattern/match-pattern.js";
import type { Pattern } from "../pattern/pattern.js";

export const accepts = (pattern: Pattern, type: string): boolean =>
  typeof matchPattern(pattern, type) !== "string";

/** Decides the tests of the response's type in some other way. */
export const byType = (decide: (pattern: Pattern) => Condition): Transform => ({
  test: (test) => {
    const match = asMatch(test);
    return match && isFact(match.subject, "contentType") ? decide(match.pattern) : undefined;
  },
});

export const apacheTypes = ({ response }: Host): Map<string, string> =>
  new Map([...standardMediaTypes, ...(response.mediaTypes.at(-1)?.value ?? [])]);

/** For a target that cannot wait for the response, and so goes by the extension. */
export const typeByExtension = (host: Host): Transform =>
  byType((pattern) => {
    const extensions = [...apacheTypes(host)].flatMap(([extension, type]) =>
      accepts(pattern, type) ? [literal(extension)] : [],
    );
    return extensions.length > 0
      ? matches(fact("path"), sequence(literal("."), alternatives(extensions), END))
      : NEVER;
  });
