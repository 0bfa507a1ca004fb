import {
  all,
  isEmpty,
  isSet,
  matches,
  not,
  onDisk,
  type Condition,
  type DiskTest,
} from "../../flow/condition.js";
import { fact } from "../../flow/text.js";
import { endingWith } from "../../regex/build-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";

/** A lookup is the pass in which Apache tries an index page, a fallback or a page that MultiViews chose. */
export const IN_LOOKUP = isSet(fact("lookup"));
export const NO_LOOKUP = isEmpty(fact("lookup"));

const is = (test: DiskTest): Condition => onDisk(test, fact("diskFile"));

export const EXISTING = all(is("file"), is("non-empty-file"));
export const MISSING = all(not(is("exists")), not(is("non-empty-file")), not(is("link")));

export const FOLDER_WITH_SLASH = all(matches(fact("path"), endingWith("/")), is("folder"));
export const SLASHLESS_FOLDER = all(is("folder"), matches(fact("path"), regex("[^/]$")));
