/** What grammar/pcre.peggy returns: a list of items for each option. */
export type Options = readonly (readonly Item[])[];

export type Item =
  /** Empty for a comment or ignored white space. */
  | { readonly type: "text"; readonly bytes: string }
  /** `.`, `^`, `$`, or the letter of an escape such as `\b`. */
  | { readonly type: "symbol"; readonly symbol: PcreSymbol }
  | Quantifier
  | ByteClass
  /** A backslash and digits: a backreference or an octal code, depending on the groups before it. */
  | { readonly type: "number"; readonly digits: string }
  | { readonly type: "reference"; readonly name?: string; readonly number?: string }
  | { readonly type: "flags"; readonly flags: FlagChange }
  | { readonly type: "group"; readonly opening: Opening; readonly body: Options };

export type PcreSymbol = "." | "^" | "$" | "A" | "b" | "B" | "C" | "G" | "N" | "R" | "z" | "Z";

export interface Quantifier {
  readonly type: "quantifier";
  readonly min: number;
  readonly max: number;
  readonly suffix: "?" | "+" | null;
}

export interface ByteClass {
  readonly type: "class";
  readonly negated: boolean;
  readonly members: readonly ClassMember[];
  readonly source: string;
}

type ClassMember = { readonly type: "text"; readonly bytes: string } | { readonly type: "dash" } | NamedSet;

export interface NamedSet {
  readonly type: "shorthand" | "posix" | "property";
  readonly name: string;
  readonly negated: boolean;
}

export interface FlagChange {
  readonly reset: boolean;
  readonly on: string;
  readonly off: string;
}

export type Opening =
  | { readonly kind: "capture"; readonly name?: string }
  | { readonly kind: "plain"; readonly flags: FlagChange }
  | { readonly kind: "look"; readonly behind: boolean; readonly negated: boolean }
  | { readonly kind: "atomic" | "branch-reset" };

/** PCRE2 would reject the pattern. */
export class InvalidPattern extends Error {}

/** The pattern is valid, but uses something that `Pattern` cannot hold. */
export class UnsupportedPattern extends Error {
  constructor(feature: string) {
    super(`it uses ${feature}`);
  }
}
