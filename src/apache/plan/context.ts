import type { Report } from "../../diagnostics/diagnostic.js";
import type { Assumptions } from "../../flow/assumptions.js";
import type { Prover } from "../../flow/prove/prover.js";
import type { Section } from "./sections/sections.js";

/** What every part of one host's plan works from. */
export interface PlanContext {
  readonly sections: readonly Section[];
  /** Undefined when it depends on the request. */
  readonly documentRoot: string | undefined;
  /** Where PHP-FPM listens, unless the config says. */
  readonly php: string;
  /** Where fcgiwrap listens. */
  readonly cgi: string;
  /** Whether any rule has [END]. */
  readonly canEnd: boolean;
  /** Undefined when nothing may be assumed. */
  readonly assumptions?: Assumptions | undefined;
  readonly prover: Prover;
  readonly report: Report;
}
