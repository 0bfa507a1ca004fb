import { ALL_BYTES, bitOf, highestByte } from "../byte-set.js";
import { isLetter } from "../bytes.js";
import { roughPart, withoutLead } from "./language-leads.js";
import type { Term, Terms } from "./language-terms.js";

/** Budgets count steps and never time, so that the same input gives the same output. */
const STATES_PER_QUERY = 2_000;
const WORK_PER_QUERY = 100_000;
const TOTAL_WORK = 1_000_000;

type Verdict = "empty" | "inhabited" | "undecided";

/** Proves languages empty, by following derivatives in search of a member. */
export class EmptinessSearch {
  private readonly verdicts = new Map<Term, Verdict>();
  private spent = 0;

  constructor(private readonly terms: Terms) {}

  isEmpty(whole: Term): boolean {
    const term = withoutLead(this.terms, whole);
    if (term === this.terms.nothing) return true;
    const part = term.isTransient ? roughPart(this.terms, term) : undefined;
    if (part && this.verdictOf(part) === "inhabited") return false;
    return this.verdictOf(term) === "empty";
  }

  private verdictOf(term: Term): Verdict {
    if (term.hasEmptyString) return "inhabited";
    let verdict = this.verdicts.get(term);
    if (!verdict) {
      if (this.spent > TOTAL_WORK) return "undecided";
      const before = this.terms.work;
      verdict = this.search(term, before + WORK_PER_QUERY);
      this.spent += this.terms.work - before;
      this.verdicts.set(term, verdict);
    }
    return verdict;
  }

  private search(start: Term, workLimit: number): Verdict {
    const seen = new Set([this.terms.nothing, start]);
    const stack = [start];
    for (let term = stack.pop(); term; term = stack.pop()) {
      const found: Term[] = [];
      for (const byte of this.distinctBytes(term)) {
        if (seen.size > STATES_PER_QUERY || this.terms.work > workLimit) return "undecided";
        const next = this.terms.derive(term, byte);
        if (seen.has(next)) continue;
        const verdict = this.verdicts.get(next);
        if (next.hasEmptyString || verdict === "inhabited") return "inhabited";
        seen.add(next);
        if (verdict !== "empty") found.push(next);
      }
      stack.push(...found.sort((left, right) => right.distance - left.distance));
    }
    for (const term of seen) this.verdicts.set(term, "empty");
    return "empty";
  }

  /** At least one byte for each derivative of the term that is not empty. */
  private distinctBytes(term: Term): Iterable<number> {
    const forced = forcedByte(term);
    if (forced !== undefined) return [forced];
    const bytes = new Set<number>();
    const sets: bigint[] = [];
    // A set's iteration also covers what is added to it on the way.
    const parts = new Set([term]);
    for (const { shape } of parts) {
      if (shape.kind === "text") {
        const byte = shape.bytes.charCodeAt(0);
        bytes.add(byte);
        if (shape.ignoreCase && isLetter(byte)) bytes.add(byte ^ 32);
      } else if (shape.kind === "set") sets.push(shape.members);
      else if (shape.kind === "repeat" || shape.kind === "not") parts.add(shape.body);
      else if (shape.kind === "and" || shape.kind === "or")
        for (const member of shape.members) parts.add(member);
      else if (shape.kind === "concat") {
        parts.add(shape.head);
        if (shape.head.hasEmptyString) parts.add(shape.tail);
      }
    }
    this.terms.work += parts.size;

    let others = ALL_BYTES;
    for (const byte of bytes) others ^= bitOf(byte);
    let regions = [others];
    for (const members of sets) {
      if (members === ALL_BYTES) continue;
      regions = regions
        .flatMap((region) => [region & members, region & ~members])
        .filter((region) => region !== 0n);
    }
    for (const region of regions) if (region !== 0n) bytes.add(highestByte(region));
    return bytes;
  }
}

/** The byte that all members start with, where that is plain to see. */
function forcedByte({ shape }: Term): number | undefined {
  if (shape.kind === "text") return shape.ignoreCase ? undefined : shape.bytes.charCodeAt(0);
  if (shape.kind === "concat") return forcedByte(shape.head);
  if (shape.kind !== "and") return undefined;
  for (const member of shape.members) {
    const byte = member.shape.kind === "and" ? undefined : forcedByte(member);
    if (byte !== undefined) return byte;
  }
  return undefined;
}
