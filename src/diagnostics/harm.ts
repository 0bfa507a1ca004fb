import type { Diagnostic } from "./diagnostic.js";

const RANKS = { error: 0, outage: 1, opening: 2, feature: 3, corner: 4, note: 5 } as const;

const LABELS = {
  error: "error",
  outage: "outage",
  opening: "opening",
  feature: "lost feature",
  corner: "corner case",
  note: "note",
} as const;

const gradeOf = ({ severity, harm = "feature" }: Diagnostic): keyof typeof RANKS =>
  severity === "warning" ? harm : severity;

export const harmLabelOf = (diagnostic: Diagnostic): string => LABELS[gradeOf(diagnostic)];

const rankOf = (diagnostic: Diagnostic | undefined): number =>
  RANKS[diagnostic ? gradeOf(diagnostic) : "note"];

export const byHarm = (a: Diagnostic | undefined, b: Diagnostic | undefined): number => rankOf(a) - rankOf(b);

/** Equals keep their order. */
export const worstFirst = (diagnostics: readonly Diagnostic[]): Diagnostic[] => diagnostics.toSorted(byHarm);
