import type { Report, Span } from "../../diagnostics/diagnostic.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { type Flag, parseFlags, parseWords } from "./syntax.js";

/** The two words and the flags of a RewriteRule or RewriteCond. */
export interface RewriteLine {
  readonly first: Argument;
  readonly second: Argument;
  readonly flags: readonly Flag[];
  readonly flagsSpan: Span;
}

function readFlags({ value, span }: Argument, report: Report): Flag[] | undefined {
  if (value.startsWith("#")) {
    report(
      lowerDiagnostics["rejected-by-apache"](span, "a comment in place of flags", "Give it its own line."),
    );
    return [];
  }
  const flags = parseFlags(value);
  if (!flags)
    report(lowerDiagnostics["argument-invalid"](span, value, "a list of flags without spaces, like [R,L]"));
  return flags;
}

/** Words after the flags are ignored, as in Apache. */
export function readLine({ name, rawArgs, span }: Directive, report: Report): RewriteLine | undefined {
  const [first, second, third] = parseWords(rawArgs);
  if (!first || !second) {
    report(lowerDiagnostics["argument-count"](span, name, "2 to 3 arguments", first ? 1 : 0));
    return undefined;
  }
  const flags = third ? readFlags(third, report) : [];
  return flags && { first, second, flags, flagsSpan: third?.span ?? span };
}
