import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Observation } from "./answers/observation.js";
import type { Source } from "./find-source.js";
import type { Probe } from "./requests/probe.js";

export interface Difference {
  /** As a line of a requests file. */
  readonly request: string;
  /** With two running servers, the old one's answer. */
  readonly apache: Observation;
  readonly target: Observation;
  readonly source: Source | undefined;
  /** The output's stated assumptions that cover it, if any. None covers an opening. */
  readonly assumptions?: readonly string[];
}

export interface VerifyResult {
  /** False too when no request could be compared. */
  readonly agrees: boolean;
  /** How many requests were compared. */
  readonly asked: number;
  /** How many more were not, such as those on which Apache itself fails. */
  readonly leftOut: number;
  readonly differences: readonly Difference[];
  readonly diagnostics: readonly Diagnostic[];
}

interface Progress {
  readonly asked: number;
  readonly leftOut: number;
  readonly differing: number;
}

export interface RunOptions {
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Ends the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

export type Verdict = "same" | "left out" | Difference;

export async function tally(
  probes: AsyncIterable<Probe>,
  judge: (probe: Probe) => Promise<Verdict>,
  { onProgress, signal }: RunOptions,
): Promise<Omit<VerifyResult, "diagnostics">> {
  const differences: Difference[] = [];
  let asked = 0;
  let leftOut = 0;
  for await (const probe of probes) {
    signal?.throwIfAborted();
    const verdict = await judge(probe);
    if (verdict === "left out") leftOut++;
    else asked++;
    if (typeof verdict === "object") differences.push(verdict);
    onProgress?.({ asked, leftOut, differing: differences.length });
  }
  return { agrees: asked > 0 && differences.length === 0, asked, leftOut, differences };
}
