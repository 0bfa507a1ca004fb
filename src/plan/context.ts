import type { Report } from "../diagnostics/diagnostic.js";
import type { Prover } from "../prove/prover.js";
import type { Section } from "./sections.js";

/** What every part of one host's plan works from. */
export interface PlanContext {
  readonly sections: readonly Section[];
  readonly documentRoot: string;
  readonly prover: Prover;
  readonly report: Report;
}
