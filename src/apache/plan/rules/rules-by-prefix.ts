import { firstNotBelow, flatMapped } from "../../../lists.js";
import { toBytes } from "../../../regex/bytes.js";
import { foldedLead } from "../../../regex/inspect-pattern.js";
import type { RewriteRule } from "../../site/rewrite.js";

/** Finds the rules that could match a subject from the text that it starts with, without trying each. */
export class RulesByPrefix {
  /** The places of the rules that can match whatever a subject starts with. */
  readonly #open: number[] = [];
  readonly #places = new Map<string, number[]>();
  readonly #prefixes: readonly string[];
  readonly #lengths: readonly number[];

  constructor(rules: readonly RewriteRule[]) {
    for (const [place, { pattern, negated }] of rules.entries()) {
      const prefix = negated ? "" : foldedLead(pattern);
      if (prefix === "") this.#open.push(place);
      else if (this.#places.has(prefix)) this.#places.get(prefix)?.push(place);
      else this.#places.set(prefix, [place]);
    }
    this.#prefixes = [...this.#places.keys()].sort();
    this.#lengths = [...new Set(this.#prefixes.map(({ length }) => length))].sort((a, b) => a - b);
  }

  isOpen(place: number): boolean {
    return this.#open[firstNotBelow(this.#open, place)] === place;
  }

  someOpenAfter(place: number, test: (later: number) => boolean): boolean {
    for (let at = firstNotBelow(this.#open, place + 1); at < this.#open.length; at++)
      if (test(this.#open[at] ?? 0)) return true;
    return false;
  }

  /** The places of the other rules that a subject with this start may match. */
  fitting(start: string): number[] {
    const known = toBytes(start).toLowerCase();
    const prefixes = this.#lengths
      .filter((length) => length < known.length)
      .map((length) => known.slice(0, length));
    let low = firstNotBelow(this.#prefixes, known);
    for (let prefix = this.#prefixes[low]; prefix?.startsWith(known); prefix = this.#prefixes[++low])
      prefixes.push(prefix);
    return flatMapped(prefixes, (prefix) => this.#places.get(prefix) ?? []);
  }
}
