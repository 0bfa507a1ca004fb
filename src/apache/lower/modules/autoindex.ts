import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, type DirectiveTable } from "../directive-row.js";
import { optionAt, type Place, stated } from "../place.js";

function lowerOptions(directive: Directive, { scope, report }: Place): void {
  const fancy = directive.args.findLast(({ value }) => /^[+-]?FancyIndexing$/i.test(value));
  const replacesInherited = directive.args.some(({ value }) => !/^[+-]/.test(value));
  if (fancy) scope.settings.listing = stated({ exactSizes: fancy.value.startsWith("-") }, directive);
  else if (replacesInherited) scope.settings.listing ??= stated({ exactSizes: true }, directive);
  if (directive.args.some((argument) => argument !== fancy)) {
    const reason = "The target lays out folder listings in its own way.";
    report(lowerDiagnostics["directive-harmless"](directive.span, "The styling in IndexOptions", reason));
  }
}

function lowerIgnore({ span }: Directive, place: Place): void {
  const { run, report } = place;
  run.afterwards.push(() => {
    const reason = "It acts only on folder listings, which this file does not turn on.";
    if (optionAt(place, "indexes") ?? (run.tree.server && run.enabledOptions.has("indexes")))
      report(lowerDiagnostics["listing-shows-more"](span));
    else report(lowerDiagnostics["directive-harmless"](span, "IndexIgnore", reason));
  });
}

export const autoindexDirectives: DirectiveTable = {
  IndexIgnore: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "No target hides names from a listing, so it is reported where listings are on.",
    lower: lowerIgnore,
  },
  IndexOptions: {
    contexts: ANYWHERE,
    args: [0, Infinity],
    summary: "`FancyIndexing` rounds the sizes in a listing. The rest of the look is the target's own.",
    lower: lowerOptions,
  },
};
