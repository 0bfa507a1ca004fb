import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, type DirectiveTable, type Row } from "../directive-row.js";
import { isServerWide, type Place } from "../place.js";

/** A server's stock config lists languages whether or not a site uses them. They count once MultiViews is on. */
export function reportLanguages({ name, span }: Directive, place: Place): void {
  place.run.afterwards.push(() => {
    if (isServerWide(place) && !place.run.enabledOptions.has("multiViews")) {
      const reason =
        "No folder has MultiViews, so no page is chosen by language. Names such as page.en.html get no Content-Language.";
      place.report(lowerDiagnostics["directive-harmless"](span, name, reason));
    } else {
      const remedy =
        "No page is chosen by language. Choose it with a RewriteCond on %{HTTP:Accept-Language}, or a map of $http_accept_language.";
      place.report(lowerDiagnostics["directive-untranslated"](span, name, remedy));
    }
  });
}

const row = (summary: string): Row => ({
  contexts: ANYWHERE,
  args: [1, Infinity],
  summary,
  lower: reportLanguages,
});

export const negotiationDirectives: DirectiveTable = {
  ForceLanguagePriority: row("As `LanguagePriority`."),
  LanguagePriority: row("No target chooses pages by language, so it is reported where that may happen."),
};
