import type { Report, Span } from "../../diagnostics/diagnostic.js";
import { parseDiagnostics } from "./diagnostics.js";
import { conditionalSectionOf } from "./conditional-sections.js";
import { directiveFits } from "./limits.js";
import type { Directive } from "./syntax-tree.js";

/** Later stages walk the tree by recursion. */
const MAX_DEPTH = 100;

interface OpenSection {
  readonly tag: Directive;
  readonly children: Directive[];
}

/** Nests directives in their sections, and carries on sensibly after tags that do not pair up. */
export class TreeBuilder {
  readonly #top: Directive[] = [];
  readonly #open: OpenSection[] = [];
  #levelsTooDeep = 0;
  readonly #report: Report;

  constructor(report: Report) {
    this.#report = report;
  }

  add(directive: Directive): void {
    if (this.#levelsTooDeep === 0 && directiveFits(directive, this.#report))
      (this.#open.at(-1)?.children ?? this.#top).push(directive);
  }

  open(tag: Directive): void {
    if (this.#open.length < MAX_DEPTH) this.#open.push({ tag, children: [] });
    else if (this.#levelsTooDeep++ === 0)
      this.#report(parseDiagnostics["section-too-deep"](tag.span, MAX_DEPTH));
  }

  close(name: string, span: Span): void {
    const innermost = this.#open.at(-1)?.tag;
    if (this.#levelsTooDeep > 0) {
      this.#levelsTooDeep--;
      return;
    }
    if (!innermost) {
      this.#report(parseDiagnostics["section-unopened"](span, name));
      return;
    }
    const depth = this.#open.findLastIndex(({ tag }) => tag.name.toLowerCase() === name.toLowerCase());
    if (depth < 0) {
      this.#report(parseDiagnostics["section-mismatched"](span, name, innermost.name, innermost.span.line));
      // Ending it here would hand the rest of one site's directives to all the others.
      if (innermost.name.toLowerCase() === "virtualhost") return;
    } else {
      this.#reportUnclosed(this.#open.slice(depth + 1));
      while (this.#open.length > depth + 1) this.#closeInnermost({ lastLine: span.line });
    }
    this.#closeInnermost({ lastLine: span.line });
  }

  finish(): readonly Directive[] {
    // Apache reads the body of an <IfModule> until its tag or the end of the file, and checks nothing at the end.
    const forgiven = this.#open.findIndex(({ tag }) => conditionalSectionOf(tag.name) !== undefined);
    this.#reportUnclosed(forgiven < 0 ? this.#open : this.#open.slice(0, forgiven));
    this.#levelsTooDeep = 0;
    while (this.#open.length > 0) this.#closeInnermost({ isUnclosed: true });
    return this.#top;
  }

  #closeInnermost(marks: Pick<Directive, "isUnclosed" | "lastLine">): void {
    const section = this.#open.pop();
    if (section) this.add({ ...section.tag, children: section.children, ...marks });
  }

  #reportUnclosed(sections: readonly OpenSection[]): void {
    for (const { tag } of sections) this.#report(parseDiagnostics["section-unclosed"](tag.span, tag.name));
  }
}
