import { ALL_BYTES, hasByte, setKey } from "../byte-set.js";
import { lowerByte } from "../bytes.js";

type Shape =
  | { readonly kind: "nothing" | "empty-string" }
  | { readonly kind: "text"; readonly bytes: string; readonly ignoreCase: boolean }
  | { readonly kind: "set"; readonly members: bigint }
  /** `head` is never a concatenation itself. */
  | { readonly kind: "concat"; readonly head: Term; readonly tail: Term }
  | { readonly kind: "repeat"; readonly body: Term; readonly min: number; readonly max: number }
  | { readonly kind: "and" | "or"; readonly members: readonly Term[] }
  | { readonly kind: "not"; readonly body: Term };

/** A regular set of byte strings. Within one `Terms`, those of one shape are one object, unless transient. */
export interface Term {
  readonly id: number;
  readonly shape: Shape;
  readonly hasEmptyString: boolean;
  /** A guess at the length of the shortest member, to steer searches. */
  readonly distance: number;
  /** Made for one question, and not remembered. */
  readonly isTransient: boolean;
  derivatives: Map<number, Term> | undefined;
}

/** Wider lists stay nested, so that adding to one a member at a time does not take quadratic time. */
const MAX_FLATTENED = 64;

/** Texts up to this length, such as `/` or `.php`, come up again and again. */
const SHORT_TEXT = 4;

/** Builds terms in a canonical form, and takes their Brzozowski derivatives. */
export class Terms {
  /** Grows with the effort spent on derivatives. */
  work = 0;
  private readonly known = new Map<string, Term>();
  private count = 0;

  readonly nothing = this.intern("0", { kind: "nothing" }, false, Infinity);
  readonly emptyString = this.intern("1", { kind: "empty-string" }, true, 0);
  readonly anyByte = this.set(ALL_BYTES);
  readonly everything = this.intern(
    "*",
    { kind: "repeat", body: this.anyByte, min: 0, max: Infinity },
    true,
    0,
  );

  private intern(key: string, shape: Shape, hasEmptyString: boolean, distance: number): Term {
    let term = this.known.get(key);
    if (!term) this.known.set(key, (term = this.make(shape, hasEmptyString, distance, false)));
    return term;
  }

  private make(shape: Shape, hasEmptyString: boolean, distance: number, isTransient = true): Term {
    return { id: this.count++, shape, hasEmptyString, distance, isTransient, derivatives: undefined };
  }

  /** As `concat(text(…), rest)`, but not remembered: each rule has a text of its own, which no other asks about. */
  withLead(bytes: string, ignoreCase: boolean, rest: Term): Term {
    if (bytes.length <= SHORT_TEXT || rest === this.nothing)
      return this.concat(this.text(bytes, ignoreCase), rest);
    const head = this.make({ kind: "text", bytes, ignoreCase }, false, bytes.length);
    if (rest === this.emptyString) return head;
    return this.make({ kind: "concat", head, tail: rest }, false, bytes.length + rest.distance);
  }

  text(bytes: string, ignoreCase = false): Term {
    if (bytes === "") return this.emptyString;
    return this.intern(
      (ignoreCase ? "i" : "t") + bytes,
      { kind: "text", bytes, ignoreCase },
      false,
      bytes.length,
    );
  }

  set(members: bigint): Term {
    return members === 0n
      ? this.nothing
      : this.intern(`s${setKey(members)}`, { kind: "set", members }, false, 1);
  }

  concat(first: Term, second: Term): Term {
    if (first === this.nothing || second === this.nothing) return this.nothing;
    if (first === this.emptyString) return second;
    if (second === this.emptyString) return first;
    if (first.shape.kind !== "concat") return this.link(first, second);
    const heads: Term[] = [];
    let last = first;
    for (; last.shape.kind === "concat"; last = last.shape.tail) heads.push(last.shape.head);
    return heads.reduceRight((tail, head) => this.link(head, tail), this.link(last, second));
  }

  private link(head: Term, tail: Term): Term {
    if (head === this.everything && tail.hasEmptyString) return head;
    if (tail === this.everything && head.hasEmptyString) return tail;
    return this.intern(
      `c${String(head.id)},${String(tail.id)}`,
      { kind: "concat", head, tail },
      head.hasEmptyString && tail.hasEmptyString,
      head.distance + tail.distance,
    );
  }

  repeat(body: Term, least: number, max: number): Term {
    const min = body.hasEmptyString ? 0 : least;
    if (max === 0 || body === this.emptyString) return this.emptyString;
    if (body === this.nothing) return min === 0 ? this.emptyString : body;
    if (body === this.everything || (least === 1 && max === 1)) return body;
    if (body === this.anyByte && min === 0 && max === Infinity) return this.everything;
    const key = `r${String(body.id)},${String(min)},${String(max)}`;
    return this.intern(key, { kind: "repeat", body, min, max }, min === 0, min * body.distance);
  }

  not(body: Term): Term {
    if (body === this.nothing) return this.everything;
    if (body === this.everything) return this.nothing;
    if (body.shape.kind === "not") return body.shape.body;
    if (body.isTransient)
      return this.make({ kind: "not", body }, !body.hasEmptyString, Number(body.hasEmptyString));
    return this.intern(
      `!${String(body.id)}`,
      { kind: "not", body },
      !body.hasEmptyString,
      Number(body.hasEmptyString),
    );
  }

  and(terms: readonly Term[]): Term {
    const members = this.gather("and", terms, this.everything, this.nothing);
    if (members.length < 2) return members[0] ?? this.everything;
    if (startDifferently(members)) return this.nothing;
    const hasEmptyString = members.every((member) => member.hasEmptyString);
    if (members.includes(this.emptyString)) return hasEmptyString ? this.emptyString : this.nothing;
    const distance = members.reduce((sum, member) => sum + member.distance, 0);
    if (members.some(isTransient)) return this.make({ kind: "and", members }, hasEmptyString, distance);
    return this.intern(`&${idsOf(members)}`, { kind: "and", members }, hasEmptyString, distance);
  }

  or(terms: readonly Term[]): Term {
    const members = this.gather("or", terms, this.nothing, this.everything);
    if (members.length < 2) return members[0] ?? this.nothing;
    const hasEmptyString = members.some((member) => member.hasEmptyString);
    const distance = members.reduce((least, member) => Math.min(least, member.distance), Infinity);
    return this.intern(`|${idsOf(members)}`, { kind: "or", members }, hasEmptyString, distance);
  }

  /** The members of a list, flat, sorted and without repeats. */
  private gather(kind: "and" | "or", terms: readonly Term[], neutral: Term, decisive: Term): Term[] {
    const flat: Term[] = [];
    for (const term of terms) {
      if (term === decisive) return [decisive];
      if (term.shape.kind === kind && term.shape.members.length <= MAX_FLATTENED)
        flat.push(...term.shape.members);
      else if (term !== neutral) flat.push(term);
    }
    if (flat.length < 2) return flat;
    const members = sortById(flat).filter((term, at) => term !== flat[at + 1]);
    for (const { shape } of members)
      if (shape.kind === "not" && isAmong(members, shape.body)) return [decisive];
    return members;
  }

  /** What may follow `byte` in the members that start with it. */
  derive(term: Term, byte: number): Term {
    this.work++;
    const { shape } = term;
    if (shape.kind === "text") {
      const first = shape.bytes.charCodeAt(0);
      const fits = shape.ignoreCase ? lowerByte(first) === lowerByte(byte) : first === byte;
      return fits ? this.text(shape.bytes.slice(1), shape.ignoreCase) : this.nothing;
    }
    if (term === this.everything || term === this.nothing) return term;
    let derivative = term.derivatives?.get(byte);
    if (!derivative) {
      derivative = this.deriveAfresh(term, byte);
      (term.derivatives ??= new Map()).set(byte, derivative);
    }
    return derivative;
  }

  private deriveAfresh(term: Term, byte: number): Term {
    const { shape } = term;
    switch (shape.kind) {
      case "set":
        return hasByte(shape.members, byte) ? this.emptyString : this.nothing;
      case "concat": {
        const ways: Term[] = [];
        let rest = term;
        for (; rest.shape.kind === "concat"; rest = rest.shape.tail) {
          ways.push(this.concat(this.derive(rest.shape.head, byte), rest.shape.tail));
          if (!rest.shape.head.hasEmptyString) return this.or(ways);
        }
        return this.or([...ways, this.derive(rest, byte)]);
      }
      case "repeat": {
        const rest = this.repeat(shape.body, Math.max(0, shape.min - 1), shape.max - 1);
        return this.concat(this.derive(shape.body, byte), rest);
      }
      case "and":
      case "or": {
        const decisive = shape.kind === "and" ? this.nothing : this.everything;
        const derivatives: Term[] = [];
        for (const member of shape.members) {
          const derivative = this.derive(member, byte);
          if (derivative === decisive) return decisive;
          derivatives.push(derivative);
        }
        return this[shape.kind](derivatives);
      }
      case "not":
        return this.not(this.derive(shape.body, byte));
      default:
        return this.nothing;
    }
  }
}

const isTransient = (term: Term): boolean => term.isTransient;

function idsOf(terms: readonly Term[]): string {
  let ids = "";
  for (const { id } of terms) ids += `${id},`;
  return ids;
}

/** In place. Most lists have two or three terms, for which `sort` costs more to start than to run. */
function sortById(terms: Term[]): Term[] {
  if (terms.length > 8) return terms.sort((left, right) => left.id - right.id);
  terms.forEach((term, from) => {
    let at = from;
    for (; at > 0; at--) {
      const before = terms[at - 1];
      if (!before || before.id <= term.id) break;
      terms[at] = before;
    }
    terms[at] = term;
  });
  return terms;
}

/** A search by `id`, for which `firstNotBelow` would need a second list. */
function isAmong(sorted: readonly Term[], term: Term): boolean {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if ((sorted[middle]?.id ?? 0) < term.id) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === term;
}

/** Most URL patterns differ in their leading text, which shows them to be disjoint without a search. */
function startDifferently(terms: readonly Term[]): boolean {
  let longest = "";
  for (const { shape } of terms) {
    const head = shape.kind === "concat" ? shape.head.shape : shape;
    if (head.kind !== "text") continue;
    const lead = head.bytes.toLowerCase();
    if (lead.startsWith(longest)) longest = lead;
    else if (!longest.startsWith(lead)) return true;
  }
  return false;
}
