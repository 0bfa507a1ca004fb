import type { Prover, Span } from "../../../src/built-in.js";
import { BulkRedirects } from "./bulk-redirects.js";
import { Expresser } from "./express-condition.js";
import type { Plan } from "./plans.js";
import { RuleList } from "./rule-list.js";

export interface Outcome {
  readonly span: Span | undefined;
  readonly what: "redirect" | "refusal" | "rewrite" | "header";
  readonly hasMoved: boolean;
  /** Whether a list would have taken it, had the host's names been known. */
  readonly lacksNames?: boolean;
}

/** The rules for answers that have been made so far, and what became of each line. */
export interface Zone {
  readonly expresser: Expresser;
  readonly redirects: RuleList;
  readonly blocks: RuleList;
  readonly bulk: BulkRedirects;
  readonly outcomes: Outcome[];
}

export const emptyZone = (plan: Plan, prover: Prover): Zone => ({
  expresser: new Expresser(plan, prover),
  redirects: new RuleList(plan, plan.rules),
  blocks: new RuleList(plan, plan.blocks),
  bulk: new BulkRedirects(plan),
  outcomes: [],
});
