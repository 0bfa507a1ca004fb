import { flatMapped } from "../../lists.js";
import { toBytes } from "../../pattern/bytes.js";
import { foldedLead } from "../../pattern/inspect-pattern.js";
import type { RewriteRule } from "../../site/rewrite.js";

/** Finds the rules that could match a subject from the text that it starts with, without trying each. */
export class RulesByLead {
  /** The places of the rules that can match whatever a subject starts with. */
  readonly open = new Set<number>();
  readonly #places = new Map<string, number[]>();
  readonly #leads: readonly string[];
  readonly #lengths: readonly number[];

  constructor(rules: readonly RewriteRule[]) {
    for (const [place, { pattern, negated }] of rules.entries()) {
      const lead = negated ? "" : foldedLead(pattern);
      if (lead === "") this.open.add(place);
      else if (this.#places.has(lead)) this.#places.get(lead)?.push(place);
      else this.#places.set(lead, [place]);
    }
    this.#leads = [...this.#places.keys()].sort();
    this.#lengths = [...new Set(this.#leads.map(({ length }) => length))].sort((a, b) => a - b);
  }

  /** The places of the other rules that a subject with this start may match. */
  fitting(start: string): number[] {
    const known = toBytes(start).toLowerCase();
    const leads = this.#lengths
      .filter((length) => length < known.length)
      .map((length) => known.slice(0, length));
    let [low, high] = [0, this.#leads.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#leads[middle] ?? "") < known) low = middle + 1;
      else high = middle;
    }
    for (let lead = this.#leads[low]; lead?.startsWith(known); lead = this.#leads[++low]) leads.push(lead);
    return flatMapped(leads, (lead) => this.#places.get(lead) ?? []);
  }
}
