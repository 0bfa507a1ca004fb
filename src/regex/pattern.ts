/**
 * A parsed PCRE pattern, with Apache's defaults: it works on bytes, `.` matches a newline and `$` only the
 * very end. Matching searches anywhere in the subject unless the pattern is anchored.
 */
export type Pattern =
  /** Literal bytes, one character for each. */
  | { readonly kind: "bytes"; readonly bytes: string }
  /** One byte out of a set: bit N of `members` stands for byte N. `source` is the author's spelling. */
  | { readonly kind: "set"; readonly members: bigint; readonly source?: string }
  | { readonly kind: "sequence"; readonly items: readonly Pattern[] }
  /** With no options, it matches nothing. */
  | { readonly kind: "alternatives"; readonly options: readonly Pattern[] }
  | {
      readonly kind: "repeat";
      readonly body: Pattern;
      readonly min: number;
      /** `Infinity` when unbounded. */
      readonly max: number;
      readonly mode: "greedy" | "lazy" | "possessive";
    }
  /** A capturing group. `index` is the number that captures refer to, wherever the group has moved. */
  | { readonly kind: "group"; readonly index: number; readonly name?: string; readonly body: Pattern }
  | { readonly kind: "atomic"; readonly body: Pattern }
  | { readonly kind: "case"; readonly ignored: boolean; readonly body: Pattern }
  | { readonly kind: "look"; readonly behind: boolean; readonly negated: boolean; readonly body: Pattern }
  | { readonly kind: "anchor"; readonly at: "start" | "end" | "word-edge" | "not-word-edge" }
  | { readonly kind: "backreference"; readonly index: number };

/** Templates can name groups up to 9, whether or not they exist, so groups that we number stay above. */
export const LAST_TEMPLATE_GROUP = 9;
