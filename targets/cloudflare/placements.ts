import { placeOf, type Placement, type Span, type TargetContext } from "../../src/built-in.js";
import { cloudflareDiagnostics, STAY_REASONS } from "./diagnostics.js";
import type { Edge } from "./edge.js";

const stayingIn = (edges: readonly Edge[]): Placement[] =>
  edges.flatMap(({ staying }) =>
    staying.map(({ origin, reason }) => ({
      span: origin.span,
      outcome: "stays",
      reason: STAY_REASONS[reason],
    })),
  );

/** What became of each line that the edge could take, given those that a format did take. */
export function placeLines(edges: readonly Edge[], moved: readonly Span[], otherwise: string): Placement[] {
  const taken = new Set(moved.map(placeOf));
  const offered = edges.flatMap(({ answers, rewrites }) => [...answers, ...rewrites]);
  return [
    ...moved.map((span): Placement => ({ span, outcome: "moved" })),
    ...stayingIn(edges),
    ...offered.flatMap((one): Placement[] => {
      const span = one.origin?.span;
      if (!span) return [];
      if (!taken.has(placeOf(span))) return [{ span, outcome: "stays", reason: otherwise }];
      const reason = "Only the origin can decide some of its requests.";
      return "isPartial" in one && one.isPartial ? [{ span, outcome: "partly", reason }] : [];
    }),
  ];
}

/** Notes each line that stays. Rewrites that would be harmful at the edge get one warning between them. */
export function reportStaying(edges: readonly Edge[], { report }: TargetContext): void {
  const staying = edges.flatMap((edge) => edge.staying);
  const rewrites = staying.filter(({ reason }) => reason === "script-sees-url" || reason === "later-pass");
  const count = new Set(rewrites.map(({ origin }) => placeOf(origin.span))).size;
  for (const one of staying) {
    report(
      one === rewrites[0]
        ? cloudflareDiagnostics["cloudflare-rewrite-stays"](one.origin.span, count)
        : cloudflareDiagnostics["cloudflare-stays"](one.origin.span, STAY_REASONS[one.reason]),
    );
  }
}
