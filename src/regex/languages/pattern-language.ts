import type { Term, Terms } from "./language-terms.js";
import { isAssertion } from "../measure-pattern.js";
import type { Pattern } from "../pattern.js";
import { contains, type PatternOf } from "../walk-pattern.js";

/** What the rest of the subject may be at some point of a match, if that point is its start and if it is not. */
interface Rest {
  readonly atStart: Term;
  readonly later: Term;
}

const MAX_UNROLLED = 4;

/** Includes every string that a normalised pattern can consume. Assertions are ignored. */
export function spanOf(terms: Terms, pattern: Pattern): Term {
  switch (pattern.kind) {
    case "bytes":
      return terms.text(pattern.bytes);
    case "case":
      return pattern.body.kind === "bytes" ? terms.text(pattern.body.bytes, true) : terms.everything;
    case "set":
      return terms.set(pattern.members);
    case "sequence":
      return pattern.items.reduceRight(
        (tail, item) => terms.concat(spanOf(terms, item), tail),
        terms.emptyString,
      );
    case "alternatives":
      return terms.or(pattern.options.map((option) => spanOf(terms, option)));
    case "repeat":
      return terms.repeat(spanOf(terms, pattern.body), pattern.min, pattern.max);
    case "group":
    case "atomic":
      return spanOf(terms, pattern.body);
    case "look":
    case "anchor":
      return terms.emptyString;
    case "backreference":
      return terms.everything;
  }
}

/** `under` is within the true language, which is within `over`. They are the same object when exact. */
export interface Bounds {
  readonly over: Term;
  readonly under: Term;
}

function bounded(terms: Terms, translate: (translation: Translation, generous: boolean) => Term): Bounds {
  const translation = new Translation(terms);
  const over = translate(translation, true);
  return { over, under: translation.isExact ? over : translate(translation, false) };
}

/** The subjects in which a normalised pattern finds a match. */
export const subjectsOf = (terms: Terms, pattern: Pattern): Bounds =>
  bounded(terms, (translation, generous) => translation.search(pattern, generous));

/** What the rest of a subject may be where these normalised parts match, if that is not its start. */
export const restsOf = (terms: Terms, items: readonly Pattern[]): Bounds =>
  bounded(terms, (translation, generous) => translation.later(items, generous));

/** More than its span decides where such a part matches. */
const isIrregular = (part: Pattern): boolean =>
  isAssertion(part) ||
  part.kind === "backreference" ||
  part.kind === "atomic" ||
  (part.kind === "repeat" && part.mode === "possessive");

/** Works from right to left. `generous` says which way to err where there is no exact answer. */
class Translation {
  isExact = true;
  private readonly anything: Rest;
  private readonly nothing: Rest;

  constructor(private readonly terms: Terms) {
    this.anything = { atStart: terms.everything, later: terms.everything };
    this.nothing = { atStart: terms.nothing, later: terms.nothing };
  }

  search(pattern: Pattern, generous: boolean): Term {
    const { terms } = this;
    const { atStart, later } = this.before(pattern, this.anything, generous);
    const skipping = terms.concat(terms.everything, later);
    return atStart === later ? skipping : terms.or([atStart, terms.concat(terms.anyByte, skipping)]);
  }

  later(items: readonly Pattern[], generous: boolean): Term {
    return items.reduceRight((after, item) => this.before(item, after, generous), this.anything).later;
  }

  private before(pattern: Pattern, rest: Rest, generous: boolean): Rest {
    const { terms } = this;
    if (!contains(pattern, isIrregular)) return this.consuming(pattern, rest);
    switch (pattern.kind) {
      case "sequence":
        return pattern.items.reduceRight((after, item) => this.before(item, after, generous), rest);
      case "alternatives":
        return this.join(
          "or",
          pattern.options.map((option) => this.before(option, rest, generous)),
        );
      case "group":
        return this.before(pattern.body, rest, generous);
      case "anchor":
        if (pattern.at === "start") return { atStart: rest.atStart, later: terms.nothing };
        if (pattern.at !== "end") break;
        return { atStart: this.ended(rest.atStart), later: this.ended(rest.later) };
      case "look": {
        if (pattern.behind) break;
        const { atStart, later } = this.before(pattern.body, this.anything, generous !== pattern.negated);
        const ahead = pattern.negated
          ? { atStart: terms.not(atStart), later: terms.not(later) }
          : { atStart, later };
        return this.join("and", [ahead, rest]);
      }
      case "repeat":
        if (pattern.mode === "possessive" || pattern.max > MAX_UNROLLED) break;
        return this.unrolled(pattern, rest, generous);
      default:
    }
    this.isExact = false;
    return generous ? this.consuming(pattern, rest) : this.nothing;
  }

  private consuming(pattern: Pattern, rest: Rest): Rest {
    const { terms } = this;
    const span = spanOf(terms, pattern);
    const later = terms.concat(span, rest.later);
    if (!span.hasEmptyString || rest.atStart === rest.later) return { atStart: later, later };
    const consumed = terms.and([span, terms.not(terms.emptyString)]);
    return { atStart: terms.or([rest.atStart, terms.concat(consumed, rest.later)]), later };
  }

  private unrolled({ body, min, max }: PatternOf<"repeat">, rest: Rest, generous: boolean): Rest {
    let result = rest;
    for (let round = max; round > 0; round--) {
      result = this.before(body, result, generous);
      if (round > min) result = this.join("or", [result, rest]);
    }
    return result;
  }

  private ended(rest: Term): Term {
    return rest.hasEmptyString ? this.terms.emptyString : this.terms.nothing;
  }

  private join(kind: "and" | "or", rests: readonly Rest[]): Rest {
    return {
      atStart: this.terms[kind](rests.map(({ atStart }) => atStart)),
      later: this.terms[kind](rests.map(({ later }) => later)),
    };
  }
}
