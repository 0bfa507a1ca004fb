import type { Span } from "../../../diagnostics/diagnostic.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { readKeyword } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { isServerWide, type Place, stated } from "../place.js";

/** For a target without server-side includes. */
export function reportIncludes(what: string, span: Span, place: Place): void {
  const { run, report } = place;
  run.afterwards.push(() => {
    if (isServerWide(place) && !run.enabledOptions.has("includes")) {
      report(lowerDiagnostics["directive-harmless"](span, what, "No folder has Options Includes."));
    } else {
      const remedy =
        "This target has no server-side includes, so pages go out with their <!--# --> lines. Build the pages beforehand, or convert to NGINX.";
      report(lowerDiagnostics["directive-untranslated"](span, what, remedy));
    }
  });
}

function lowerXBitHack(directive: Directive, place: Place): void {
  const isOn = readKeyword(
    argumentAt(directive, 0),
    { on: true, full: true, off: false },
    "a mode",
    place.report,
  );
  if (isOn === undefined) return;
  if (isOn && !place.run.runsIncludes) {
    reportIncludes("XBitHack", directive.span, place);
    return;
  }
  place.scope.settings.parsesExecutables = stated(isOn, directive);
  if (isOn) place.report(lowerDiagnostics["includes-in-every-page"](directive.span));
}

export const includeDirectives: DirectiveTable = {
  XBitHack: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "Runs server-side includes in HTML files, whatever their execute bit.",
    lower: lowerXBitHack,
  },
};
