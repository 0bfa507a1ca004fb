import type { Origin, Test } from "../condition.js";
import type { Step } from "../flow.js";

/* What happened on the way to an answer. Strings are bytes, as in the answer. */

export interface TestTrace {
  /** It has the span of the line that asks. */
  readonly test: Test;
  /** What was matched or looked for, or the left side of a comparison. */
  readonly subject: string;
  /** Before any negation. A match that gave up counts as failed, as it does in PCRE. */
  readonly outcome: boolean | "gave-up";
  /** The groups of a successful match, the whole match first. */
  readonly captures?: readonly string[] | undefined;
}

export interface StepTrace {
  /** It has the origin, or the reason. */
  readonly step: Step;
  readonly held: boolean;
  readonly tests: readonly TestTrace[];
  /** As the step left them. */
  readonly path: string;
  readonly query: string;
}

export type PassKind = "request" | "rewrite" | "index lookup" | "error page";

export interface PassTrace {
  readonly kind: PassKind;
  readonly path: string;
  readonly query: string;
  /** The line that started this pass, when one did. */
  readonly origin?: Origin | undefined;
  /** Empty after a rewrite that goes straight to serving. */
  readonly steps: readonly StepTrace[];
}
