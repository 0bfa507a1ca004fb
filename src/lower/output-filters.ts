import type { Argument, Directive } from "../parse/syntax-tree.js";
import { lowerDiagnostics } from "./diagnostics.js";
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
  { scope, report }: Place,
): void {
  for (const name of value.toUpperCase().split(";")) {
    const setting = FILTERS.get(name);
    if (setting) (scope.settings[setting] ??= []).push(stated(types, directive));
    // INFLATE only unpacks a proxied response for the filters after it.
    else if (name !== "" && name !== "INFLATE") {
      const remedy =
        "Responses go out unfiltered. Do the filter's work in the application, or before publishing.";
      report(lowerDiagnostics["directive-untranslated"](span, `The filter ${name}`, remedy));
    }
  }
}
