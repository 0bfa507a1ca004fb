import { constantOf } from "../../../flow/text.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { readReplacement } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { plainStringOf } from "../plain-string.js";
import { type Place, stated } from "../place.js";

function lowerSubstitute(directive: Directive, { scope, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  // No escape hides the delimiter.
  const [from = "", to, flags = "", ...rest] = value.slice(2).split(value.charAt(1));
  if (!/^s/i.test(value) || from === "" || to === undefined || rest.length > 0 || !/^[infq]*$/i.test(flags)) {
    report(lowerDiagnostics["argument-invalid"](span, value, "of the form s/pattern/replacement/[infq]"));
    return;
  }
  const isFixed = /n/i.test(flags);
  const find = isFixed ? from : plainStringOf(from);
  const replacement = isFixed ? to : constantOf(readReplacement(to, "substitute"));
  if (find === undefined || replacement === undefined) {
    const remedy = "Only fixed strings can be replaced. Write one line for each, with the flag n.";
    report(lowerDiagnostics["directive-untranslated"](span, "Substitute with a regular expression", remedy));
    return;
  }
  (scope.settings.substitutions ??= []).push(
    stated({ find, replacement, ignoreCase: /i/i.test(flags) }, directive),
  );
}

export const substituteDirectives: DirectiveTable = {
  Substitute: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "Replaces a fixed string in response bodies; not a regular expression.",
    lower: lowerSubstitute,
  },
};
