import { normalise, sequenceOf } from "../build-pattern.js";
import { toBytes } from "../bytes.js";
import { splitLead } from "../inspect-pattern.js";
import { after, intersect, prepend } from "./language-leads.js";
import { EmptinessSearch } from "./language-search.js";
import { Terms, type Term } from "./language-terms.js";
import { isAssertion } from "../measure-pattern.js";
import { restsOf, spanOf, subjectsOf, type Bounds } from "./pattern-language.js";
import type { Pattern } from "../pattern.js";

/** A regular set of byte strings. It has meaning only to the `Languages` that made it. */
export type Language = Term;

const MOST_REMEMBERED = 2000;

/** Reasons about what patterns match. It holds the caches and the budget, so none may outlive a conversion. */
export class Languages {
  private readonly terms = new Terms();
  private readonly search = new EmptinessSearch(this.terms);
  private readonly subjects = new Map<Pattern, Bounds>();
  /** What follows the leading text of patterns, by its first part. */
  private readonly rests = new Map<Pattern | undefined, { items: readonly Pattern[]; bounds: Bounds }>();

  readonly everything: Language = this.terms.everything;
  readonly nothing: Language = this.terms.nothing;

  string(text: string): Language {
    return this.terms.withLead(toBytes(text), false, this.terms.emptyString);
  }

  /** As `string`, for a text that many questions are about. */
  word(text: string): Language {
    return this.terms.text(toBytes(text));
  }

  /** The subjects in which the pattern finds a match. */
  matching(pattern: Pattern): Bounds {
    let bounds = this.subjects.get(pattern);
    if (bounds) return bounds;
    const normal = normalise(pattern);
    const lead = splitLead(normal);
    if (!lead) bounds = subjectsOf(this.terms, normal);
    else {
      const rest = this.restOf(lead.rest);
      const over = this.terms.withLead(lead.bytes, lead.ignoreCase, rest.over);
      bounds = {
        over,
        under: rest.under === rest.over ? over : this.terms.withLead(lead.bytes, lead.ignoreCase, rest.under),
      };
    }
    // In a long table it costs more to keep each rule's language than to find it again.
    if (!lead || this.subjects.size < MOST_REMEMBERED) this.subjects.set(pattern, bounds);
    return bounds;
  }

  private restOf(items: readonly Pattern[]): Bounds {
    const known = this.rests.get(items[0]);
    if (known?.items.length === items.length && known.items.every((item, at) => item === items[at]))
      return known.bounds;
    const bounds = restsOf(this.terms, items);
    if (this.rests.size < MOST_REMEMBERED) this.rests.set(items[0], { items, bounds });
    return bounds;
  }

  /** Includes every string that the pattern itself can consume. */
  spanning(pattern: Pattern): Language {
    return spanOf(this.terms, normalise(pattern));
  }

  /** Whether each string that these parts can consume, one after another, is in the language. */
  spansWithin(items: readonly Pattern[], whole: Language): boolean {
    const consuming = items.filter((item) => !isAssertion(item));
    const only = consuming.length === 1 ? consuming[0] : undefined;
    return only?.kind === "bytes"
      ? this.hasBytes(whole, only.bytes)
      : this.isSubset(this.spanning(sequenceOf(consuming)), whole);
  }

  concat(...languages: readonly Language[]): Language {
    return languages.reduceRight((tail, head) => prepend(this.terms, head, tail), this.terms.emptyString);
  }

  and(...languages: readonly Language[]): Language {
    return intersect(this.terms, languages);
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

  /** What may follow this text in the members that start with it. */
  after(language: Language, text: string): Language {
    return after(this.terms, language, toBytes(text)) ?? language;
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
    return after(this.terms, language, bytes)?.hasEmptyString === true;
  }
}
