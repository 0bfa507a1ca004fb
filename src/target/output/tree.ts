import type { Origin } from "../../flow/condition.js";

export interface TreeDirective<Word> {
  readonly kind: "directive";
  /** The name comes first. In a table it is the key. */
  readonly words: readonly Word[];
  readonly body?: readonly TreeNode<Word>[] | undefined;
  /** Whether a block is short enough to read best on one line, where the syntax allows that. */
  readonly inline?: boolean | undefined;
}

/** Lines that belong together, with what to say about them. */
export interface Group<Directive> {
  readonly kind: "group";
  readonly nodes: readonly (Directive | Group<Directive>)[];
  readonly origin?: Origin | undefined;
  readonly reason?: string | undefined;
}

export type TreeNode<Word> = TreeDirective<Word> | Group<TreeDirective<Word>>;

type About = Pick<Group<never>, "origin" | "reason">;

/** What builds a config of directives and blocks, for a target's own kind of word. */
export interface TreeMakers<Word> {
  readonly directive: (...words: readonly Word[]) => TreeDirective<Word>;
  readonly block: (words: readonly Word[], body: readonly TreeNode<Word>[]) => TreeDirective<Word>;
  readonly group: (nodes: readonly TreeNode<Word>[], about?: About) => Group<TreeDirective<Word>>;
}

export const treeMakers = <Word>(): TreeMakers<Word> => ({
  directive: (...words) => ({ kind: "directive", words }),
  block: (words, body) => ({ kind: "directive", words, body }),
  group: (nodes, about) => ({ kind: "group", nodes, origin: about?.origin, reason: about?.reason }),
});
