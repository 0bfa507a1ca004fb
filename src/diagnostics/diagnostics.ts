import { defineDiagnostics } from "./diagnostic.js";

/** About the call itself, before any stage runs. */
export const optionDiagnostics = defineDiagnostics({
  "option-invalid": {
    severity: "error",
    summary: "The library was given an option that it does not know, or a value that it cannot use.",
    message: (option: string, problem: string) => `"${option}" ${problem}.`,
    advice: "Correct the call; the ConvertOptions type lists the options.",
  },
  "option-unused": {
    severity: "note",
    summary: "An option was given that has nothing to act on, with this input, target or command.",
    message: (flag: string, reason: string) => `${flag} is not applied: ${reason}.`,
    advice: "You can leave the option out.",
  },
});
