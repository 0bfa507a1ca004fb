import type { Origin } from "../../../src/built-in.js";

export type Piece = string | { readonly placeholder: string };

/** An argument. Literals, placeholders and patterns stay apart until the printer, which alone quotes. */
export type Word =
  /** A plain token, in which nothing may be read as a placeholder. */
  | string
  /** For a place where Caddy replaces placeholders. `quoted` keeps a number from being read as one. */
  | { readonly kind: "value"; readonly pieces: readonly Piece[]; readonly quoted?: boolean }
  /** A regex, an expression or a template of captures. It holds no backtick. */
  | { readonly kind: "raw"; readonly source: string };

export interface Directive {
  readonly kind: "directive";
  readonly words: readonly Word[];
  readonly body?: readonly Node[] | undefined;
}

/** Lines that belong together, with what to say about them. */
interface Group {
  readonly kind: "group";
  readonly nodes: readonly Node[];
  readonly origin?: Origin | undefined;
  readonly reason?: string | undefined;
}

export type Node = Directive | Group;

export const directive = (...words: readonly Word[]): Directive => ({ kind: "directive", words });
export const block = (words: readonly Word[], body: readonly Node[]): Directive => ({
  kind: "directive",
  words,
  body,
});

export const group = (nodes: readonly Node[], about: Pick<Group, "origin" | "reason"> = {}): Group => ({
  kind: "group",
  nodes,
  origin: about.origin,
  reason: about.reason,
});

export const value = (...pieces: readonly Piece[]): Word => ({ kind: "value", pieces });
export const raw = (source: string): Word => ({ kind: "raw", source });
export const at = (placeholder: string): Piece => ({ placeholder });
