import { treeMakers, type TreeDirective, type TreeMakers, type TreeNode } from "../../../src/built-in.js";

export type Piece = string | { readonly placeholder: string };

/** An argument. Literals, placeholders and patterns stay apart until the printer, which alone quotes. */
export type Word =
  /** A plain token, in which nothing may be read as a placeholder. */
  | string
  /** For a place where Caddy replaces placeholders. `quoted` keeps a number from being read as one. */
  | { readonly kind: "value"; readonly pieces: readonly Piece[]; readonly quoted?: boolean }
  /** A regex, an expression or a template of captures. It holds no backtick. */
  | { readonly kind: "raw"; readonly source: string };

export type Directive = TreeDirective<Word>;
export type Node = TreeNode<Word>;

export const { directive, block, group }: TreeMakers<Word> = treeMakers();

export const value = (...pieces: readonly Piece[]): Word => ({ kind: "value", pieces });
export const raw = (source: string): Word => ({ kind: "raw", source });
export const at = (placeholder: string): Piece => ({ placeholder });
