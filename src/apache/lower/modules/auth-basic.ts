import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { type Place, stated } from "../place.js";

function lowerProvider(directive: Directive, { scope, run, report }: Place): void {
  // socache only remembers what the next provider said.
  const other = directive.args.find(({ value }) => !/^(?:file|socache)$/i.test(value));
  if (!other) return;
  report(lowerDiagnostics["login-untranslatable"](other.span, `The password store "${other.value}"`));
  // An AuthType further down must not undo this.
  run.afterwards.push(() => (scope.settings.authType = stated("untranslatable", directive)));
}

export const authBasicDirectives: DirectiveTable = {
  AuthBasicProvider: {
    contexts: PER_DIRECTORY,
    args: [1, Infinity],
    summary: "`file`. What another store of passwords protects is closed.",
    lower: lowerProvider,
  },
};
