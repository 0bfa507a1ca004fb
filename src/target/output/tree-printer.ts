import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Origin } from "../../flow/condition.js";
import { flatMapped } from "../../lists.js";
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

  constructor(diagnostics: readonly Diagnostic[]) {
    for (const warning of diagnostics.filter(({ severity }) => severity === "warning")) {
      this.#warnings.set(place(warning), [...(this.#warnings.get(place(warning)) ?? []), warning]);
    }
  }

  /** The warnings for lines that nothing printed so far came from, as paragraphs for a comment. */
  unplacedWarnings(): string[] {
    return [...this.#warnings.values()].flat().flatMap((warning) => ["", ...describeWarning(warning)]);
  }

  /** Blank lines go around blocks and around groups that take more than a line. */
  print(nodes: readonly (Directive | Group<Directive>)[], spaced = true): string[] {
    const lines: string[] = [];
    let wantsGap = false;
    for (const node of nodes) {
      const printed = node.kind === "group" ? this.#group(node) : this.directive(node);
      if (printed.length === 0) continue;
      const standsApart = spaced && printed.length > 1;
      if (lines.length > 0 && (wantsGap || standsApart)) lines.push("");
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
    return this.comment(said.concat(flatMapped(warnings, describeWarning))).concat(lines);
  }
}
