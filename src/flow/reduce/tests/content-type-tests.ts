import type { Condition } from "../../condition.js";
import type { Host } from "../../flow.js";
import { asMatch } from "../../fold.js";
import { isFact } from "../../text.js";
import type { Transform } from "../../transform.js";
import { standardMediaTypes } from "../../media-types/standard-types.js";
import type { Pattern } from "../../../regex/pattern.js";

/** Decides the tests of the response's type in some other way. */
export const decidingTypeTests = (decide: (pattern: Pattern) => Condition): Transform => ({
  test: (test) => {
    const match = asMatch(test);
    return match && isFact(match.subject, "contentType") ? decide(match.pattern) : undefined;
  },
});

/** The media type that Apache gives each extension, where no section says otherwise. */
export const apacheTypes = ({ response }: Host): Map<string, string> =>
  new Map([...standardMediaTypes, ...(response.mediaTypes.at(-1)?.value ?? [])]);
