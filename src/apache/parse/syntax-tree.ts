import type { Span } from "../../diagnostics/diagnostic.js";

export interface Argument {
  /** As Apache's word splitter reads it: without its quotes, and unescaped. */
  readonly value: string;
  readonly span: Span;
}

/** A directive, or a section when it has `children`. */
export interface Directive {
  /** As written, without a section's angle brackets. */
  readonly name: string;
  readonly args: readonly Argument[];
  /** The text after the name, for directives that split it in their own way, as mod_rewrite's do. */
  readonly rawArgs: Argument;
  /** The comment lines above it, without their `#`. Rulers and commented-out directives are left out. */
  readonly comments: readonly string[];
  readonly span: Span;
  readonly children?: readonly Directive[];
  /** The line of a section's closing tag, if it has one. */
  readonly lastLine?: number;
  /** Set on a section that is still open at the end of the file. */
  readonly isUnclosed?: true;
}

export const withDescendants = (directives: readonly Directive[]): Directive[] =>
  directives.flatMap((directive) => [directive, ...withDescendants(directive.children ?? [])]);
