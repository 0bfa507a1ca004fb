import { normalise } from "./build-pattern.js";
import { toBytes } from "./bytes.js";
import { EmptinessSearch } from "./language-search.js";
import { Terms, type Term } from "./language-terms.js";
import { spanOf, subjectsOf } from "./pattern-language.js";
import type { Pattern } from "./pattern.js";

/** A regular set of byte strings. It has meaning only to the `Languages` that made it. */
export type Language = Term;

/** `under` is within the true language, which is within `over`. They are the same object when exact. */
export interface Bounds {
  readonly over: Language;
  readonly under: Language;
}

/** Reasons about what patterns match. Make one for each conversion: it holds the caches and the budget. */
export class Languages {
  private readonly terms = new Terms();
  private readonly search = new EmptinessSearch(this.terms);
  private readonly subjects = new Map<Pattern, Bounds>();

  readonly everything: Language = this.terms.everything;
  readonly nothing: Language = this.terms.nothing;

  string(text: string): Language {
    return this.terms.text(toBytes(text));
  }

  /** The subjects in which the pattern finds a match. */
  matching(pattern: Pattern): Bounds {
    let bounds = this.subjects.get(pattern);
    if (!bounds) this.subjects.set(pattern, (bounds = subjectsOf(this.terms, normalise(pattern))));
    return bounds;
  }

  /** Includes every string that the pattern itself can consume. */
  spanning(pattern: Pattern): Language {
    return spanOf(this.terms, normalise(pattern));
  }

  concat(...languages: readonly Language[]): Language {
    return languages.reduceRight((tail, head) => this.terms.concat(head, tail), this.terms.emptyString);
  }

  and(...languages: readonly Language[]): Language {
    return this.terms.and(languages);
  }

  or(...languages: readonly Language[]): Language {
    return this.terms.or(languages);
  }

  /** For a list that may be too long to spread. */
  union(languages: readonly Language[]): Language {
    return this.terms.or(languages);
  }

  not(language: Language): Language {
    return this.terms.not(language);
  }

  /** True only when proven. */
  isEmpty(language: Language): boolean {
    return this.search.isEmpty(language);
  }

  /** True only when proven. */
  isSubset(part: Language, whole: Language): boolean {
    if (part.shape.kind === "text" && !part.shape.ignoreCase) return this.hasBytes(whole, part.shape.bytes);
    return part === whole || this.isEmpty(this.and(part, this.not(whole)));
  }

  /** Always exact: no budget applies. */
  has(language: Language, text: string): boolean {
    return this.hasBytes(language, toBytes(text));
  }

  private hasBytes(language: Language, bytes: string): boolean {
    let rest = language;
    for (let at = 0; at < bytes.length && rest !== this.nothing && rest !== this.everything; at++) {
      rest = this.terms.derive(rest, bytes.charCodeAt(at));
    }
    return rest.hasEmptyString;
  }
}
