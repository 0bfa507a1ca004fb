import { defineDiagnostics } from "../diagnostics/diagnostic.js";

export const flowDiagnostics = defineDiagnostics({
  "rule-closed": {
    severity: "warning",
    harm: "outage",
    summary: "A rule that may keep requests from a file is not fully translated, so they are refused.",
    message: () =>
      "This rule may keep requests from a file. Where the output cannot follow it, it refuses them with 403.",
    advice: "Mend what the other warning on this rule names, or remove the rule if it guards nothing.",
  },
});
