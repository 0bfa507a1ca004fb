import { defineDiagnostics } from "../../diagnostics/diagnostic.js";

export const migrateDiagnostics = defineDiagnostics({
  "output-overlaps-input": {
    severity: "error",
    summary: "`migrate` was asked to write inside its input, or into a folder that holds it.",
    message: (out: string, input: string) => `The output folder ${out} overlaps the input ${input}.`,
    advice: "Give --out a folder somewhere else.",
  },
  "output-not-empty": {
    severity: "error",
    summary: "`migrate` was asked to write into a folder that has files.",
    message: (out: string) => `The output folder ${out} is not empty.`,
    advice: "Choose another, or pass --force to replace the files that a2n writes and keep the rest.",
  },
  "output-unwritable": {
    severity: "error",
    summary: "`migrate` cannot write its output folder.",
    message: (out: string, reason: string) => `Cannot write to ${out}: ${reason}.`,
    advice: "Give --out a folder that you can write to.",
  },
});
