import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { type Place, stated } from "../place.js";

function lowerType(directive: Directive, { scope, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  const type = value.toLowerCase();
  const isTranslatable = type === "basic" || type === "none";
  if (!isTranslatable) report(lowerDiagnostics["login-untranslatable"](span, `AuthType ${value}`));
  scope.settings.authType = stated(isTranslatable ? type : "untranslatable", directive);
}

/** Apache reads the realm as an expression, but a target's prompt is fixed text. */
function lowerName(directive: Directive, { scope, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  if (value.includes("%{")) report(lowerDiagnostics["realm-not-expanded"](span));
  scope.settings.authName = stated(value, directive);
}

export const authnCoreDirectives: DirectiveTable = {
  AuthName: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "The realm that the login prompt shows.",
    lower: lowerName,
  },
  AuthType: {
    contexts: PER_DIRECTORY,
    args: [1, 1],
    summary: "`Basic` or `None`. What another kind of login protects is closed.",
    lower: lowerType,
  },
};
