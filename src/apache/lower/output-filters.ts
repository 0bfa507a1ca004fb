import type { Argument, Directive } from "../parse/syntax-tree.js";
import { lowerDiagnostics } from "./diagnostics.js";
import { reportIncludes } from "./modules/include.js";
import { type Place, stated } from "./place.js";

const FILTERS: ReadonlyMap<string, "compressedTypes" | "substitutedTypes"> = new Map([
  ["DEFLATE", "compressedTypes"],
  ["BROTLI_COMPRESS", "compressedTypes"],
  ["BROTLI", "compressedTypes"],
  ["SUBSTITUTE", "substitutedTypes"],
]);

/** Sends responses of some media types through a list of filters, which `;` separates. */
export function lowerOutputFilters(
  { value, span }: Argument,
  types: readonly string[],
  directive: Directive,
  place: Place,
): void {
  const { scope, run, report } = place;
  for (const name of value.toUpperCase().split(";")) {
    const setting = FILTERS.get(name);
    if (setting) (scope.settings[setting] ??= []).push(stated(types, directive));
    else if (name === "INCLUDES" && run.runsIncludes)
      (scope.settings.includedTypes ??= []).push(stated(types, directive));
    else if (name === "INCLUDES") reportIncludes("The filter INCLUDES", span, place);
    // INFLATE only unpacks a proxied response for the filters after it.
    else if (name !== "" && name !== "INFLATE") {
      const remedy =
        "Responses go out unfiltered. Do the filter's work in the application, or before publishing.";
      report(lowerDiagnostics["directive-untranslated"](span, `The filter ${name}`, remedy));
    }
  }
}
