import type { Condition, Origin } from "../../flow/condition.js";
import type { Text } from "../../flow/text.js";
import type { Pattern } from "../../regex/pattern.js";
import type { Assignment, Handler, Stated } from "./values.js";

/** The names that `$N` and `%N` have in a rule's texts, until the plan gives each match its own. */
export const RULE_MATCH = "rule";
export const CONDITION_MATCH = "condition";

interface RewriteCondition {
  /** Negation included. A regex that is not negated binds CONDITION_MATCH. */
  readonly test: Condition;
  readonly orNext: boolean;
  /** The request headers that it reads and that Apache therefore adds to `Vary`. */
  readonly varies: readonly string[];
}

export interface RewriteRule {
  /** The rule's line, with the comments above it and above its conditions. */
  readonly origin: Origin;
  readonly conditions: readonly RewriteCondition[];
  /** With [NC] applied. */
  readonly pattern: Pattern;
  readonly negated: boolean;
  /** Absent for `-`. Under [B], each capture stands in a call of `escape`. */
  readonly substitution?: Text | undefined;
  readonly flags: RuleFlags;
}

export interface RuleFlags {
  /** [R], [F] and [G]. Outside 300 to 399, the rule answers with it at once. */
  status?: number;
  last?: boolean;
  end?: boolean;
  next?: boolean;
  chain?: boolean;
  skip?: number;
  proxy?: boolean;
  passThrough?: boolean;
  noEscape?: boolean;
  noSubrequest?: boolean;
  discardPathInfo?: boolean;
  queryAppend?: boolean;
  queryDiscard?: boolean;
  queryLast?: boolean;
  environment?: Assignment[];
  /** Whole `Set-Cookie` values. */
  cookies?: Text[];
  type?: string;
  handler?: Handler;
}

export type RewriteOption =
  | "inherit"
  | "inheritBefore"
  | "inheritDown"
  | "inheritDownBefore"
  | "ignoreInherit"
  | "allowNoSlash"
  | "mergeBase";

/** Present when the section has any `Rewrite…` directive, since that alone hides the rules above it. */
export interface RewriteSettings {
  engine?: Stated<boolean>;
  base?: Stated<string>;
  options?: ReadonlySet<RewriteOption>;
  readonly rules: RewriteRule[];
}
