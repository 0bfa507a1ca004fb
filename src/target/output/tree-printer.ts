import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Origin } from "../../flow/condition.js";
import { flatMapped } from "../../lists.js";
import type { Mapping } from "../target.js";
import { commentLines, describeWarning, place, wrap } from "./comments.js";

interface Group<Directive> {
  readonly kind: "group";
  readonly nodes: readonly (Directive | Group<Directive>)[];
  readonly origin?: Origin | undefined;
  readonly reason?: string | undefined;
}

/** Lays out a config with `#` comments: the user's own, source lines and warnings. A subclass prints directives. */
export abstract class TreePrinter<Directive extends { readonly kind: "directive" }> {
  readonly #warnings = new Map<string, Diagnostic[]>();
  readonly #commented = new Set<string>();
  /** Each counts from the top of what is being printed, and moves down as that is put into something larger. */
  readonly #mappings: { span: Mapping["span"]; first: number; last: number }[] = [];

  constructor(diagnostics: readonly Diagnostic[]) {
    for (const warning of diagnostics.filter(({ severity }) => severity === "warning")) {
      this.#warnings.set(place(warning), [...(this.#warnings.get(place(warning)) ?? []), warning]);
    }
  }

  /** The warnings for lines that nothing printed so far came from, as paragraphs for a comment. */
  unplacedWarnings(): string[] {
    return [...this.#warnings.values()].flat().flatMap((warning) => ["", ...describeWarning(warning)]);
  }

  /** Where the pieces printed since the last call are, in a file that has so many lines above them. */
  takeMappings(linesAbove: number): Mapping[] {
    this.#moveDown(0, linesAbove);
    return this.#mappings.splice(0);
  }

  #moveDown(from: number, lines: number): void {
    for (const mapping of this.#mappings.slice(from)) {
      mapping.first += lines;
      mapping.last += lines;
    }
  }

  /** Blank lines go around blocks and around groups that take more than a line. */
  print(nodes: readonly (Directive | Group<Directive>)[], spaced = true): string[] {
    const lines: string[] = [];
    let wantsGap = false;
    for (const node of nodes) {
      const inner = this.#mappings.length;
      const printed = node.kind === "group" ? this.#group(node) : this.directive(node);
      if (printed.length === 0) continue;
      const standsApart = spaced && printed.length > 1;
      if (lines.length > 0 && (wantsGap || standsApart)) lines.push("");
      // A block's body starts under its head.
      this.#moveDown(inner, lines.length + Number(node.kind === "directive" && printed.length > 1));
      if (node.kind === "group" && node.origin)
        this.#mappings.push({
          span: node.origin.span,
          first: lines.length + 1,
          last: lines.length + printed.length,
        });
      for (const line of printed) lines.push(line);
      wantsGap = standsApart;
    }
    return lines;
  }

  protected abstract directive(node: Directive): string[];

  protected abstract fitsAtLineEnd(comment: string): boolean;

  comment(lines: readonly string[]): string[] {
    return commentLines(lines);
  }

  #group({ nodes, origin, reason }: Group<Directive>): string[] {
    if (nodes.length === 0) return [];
    const at = origin && place(origin.span);
    const warnings = at === undefined || this.#warnings.size === 0 ? [] : (this.#warnings.get(at) ?? []);
    const own =
      at === undefined || !origin?.comments.length || this.#commented.has(at) ? [] : origin.comments;
    if (at !== undefined && warnings.length > 0) this.#warnings.delete(at);
    if (at !== undefined && own.length > 0) this.#commented.add(at);
    const inner = this.#mappings.length;
    const lines = this.print(nodes, false);
    if (lines.length === 0) return [];
    const said = own.concat(reason ? wrap(reason) : []);
    if (at !== undefined) {
      const only = lines[0] ?? "";
      if (
        said.length + warnings.length === 0 &&
        lines.length === 1 &&
        !only.includes(" # ") &&
        this.fitsAtLineEnd(at)
      ) {
        return [`${only} ${this.comment([at]).join(" ")}`];
      }
      said.push(said.length > 0 ? `${said.pop()} (${at})` : at);
    }
    const above = this.comment(said.concat(flatMapped(warnings, describeWarning)));
    this.#moveDown(inner, above.length);
    return above.concat(lines);
  }
}
