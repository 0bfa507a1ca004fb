import { treeMakers, type TreeDirective, type TreeMakers, type TreeNode } from "../../../src/built-in.js";

export type Piece = string | { readonly variable: string };

/** An argument. Literals, variables and patterns stay apart until the printer, which alone quotes. */
export type Word =
  /** For a place where NGINX reads no variables. */
  | string
  | { readonly kind: "value"; readonly pieces: readonly Piece[] }
  | { readonly kind: "regex"; readonly source: string };

export type Directive = TreeDirective<Word>;
export type Node = TreeNode<Word>;

export const { directive, block, group }: TreeMakers<Word> = treeMakers();

export const oneLine = (words: readonly Word[], body: readonly Node[]): Directive => ({
  ...block(words, body),
  inline: true,
});

export const value = (...pieces: readonly Piece[]): Word => ({ kind: "value", pieces });
export const $ = (variable: string): Piece => ({ variable });
export const read = (variable: string): Word => value($(variable));
export const pattern = (source: string): Word => ({ kind: "regex", source });
export const set = (name: string, to: Word): Directive => directive("set", read(name), to);

/** Whether any directive passes the test, at any depth. */
export function hasDirective(nodes: readonly Node[], test: (directive: Directive) => boolean): boolean {
  for (const node of nodes) {
    if (node.kind === "directive" && test(node)) return true;
    const inner = node.kind === "group" ? node.nodes : node.body;
    if (inner && hasDirective(inner, test)) return true;
  }
  return false;
}

export function directivesIn(nodes: readonly Node[]): Directive[] {
  const found: Directive[] = [];
  hasDirective(nodes, (node) => found.push(node) < 0);
  return found;
}

/** Whether the word is this variable and nothing more. */
export function isRead(word: Word | undefined, variable: string): boolean {
  const only =
    typeof word === "object" && word.kind === "value" && word.pieces.length === 1 && word.pieces[0];
  return typeof only === "object" && only.variable === variable;
}
