import type { Interpretation } from "../../flow/interpret/interpret.js";
import { endsPass } from "../../flow/flow.js";

export interface Source {
  readonly file: string;
  readonly line: number;
}

/** The line that answered the request, or else the last that acted on it. */
export function findSource({ passes }: Interpretation): Source | undefined {
  const acted = passes.flatMap(({ origin, steps }) => [
    { origin, decides: true },
    ...steps
      .filter(({ held }) => held)
      .map(({ step }) => ({ origin: step.origin, decides: step.actions.some(endsPass) })),
  ]);
  // An error page only dresses up what an earlier line decided.
  const pages = new Set(passes.flatMap(({ kind, origin }) => (kind === "error page" ? [origin] : [])));
  const lines = acted.filter(({ origin }) => origin);
  const last = lines.findLast(({ origin, decides }) => decides && !pages.has(origin)) ?? lines.at(-1);
  return last?.origin && { file: last.origin.span.file, line: last.origin.span.line };
}
