import { defineDiagnostics } from "./diagnostic.js";

/** About the call itself, before any stage runs. */
export const optionDiagnostics = defineDiagnostics({
  "option-invalid": {
    severity: "error",
    summary: "The library was given an option that it does not know, or a value that it cannot use.",
    message: (option: string, problem: string) => `"${option}" ${problem}.`,
    advice: "Correct the call; the ConvertOptions type lists the options.",
  },
});
