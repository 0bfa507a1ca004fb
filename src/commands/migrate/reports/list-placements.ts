import type { Placement } from "../../../target/target.js";
import type { LineReport } from "./report.js";
import { placeOf } from "../../../diagnostics/diagnostic.js";

/** One entry for each line, in order. A line that moved in one place and stays in another has partly moved. */
export function listPlacements(
  placements: readonly Placement[],
  textOf: (file: string) => string,
): LineReport[] {
  const files = new Set(placements.map(({ span }) => span.file));
  const sources = new Map([...files].map((file) => [file, textOf(file).split("\n")]));
  const lines = new Map<string, LineReport>();
  for (const { span, outcome, reason = "" } of placements) {
    const earlier = lines.get(placeOf(span));
    lines.set(placeOf(span), {
      file: span.file,
      line: span.line,
      source: sources.get(span.file)?.[span.line - 1]?.trim() ?? "",
      outcome: earlier && earlier.outcome !== outcome ? "partly" : outcome,
      reason: earlier?.reason ? earlier.reason : reason,
    });
  }
  return [...lines.values()].sort(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line,
  );
}
