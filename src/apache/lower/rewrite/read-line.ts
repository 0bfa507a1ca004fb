import type { Report, Span } from "../../../diagnostics/diagnostic.js";
import { parseDiagnostics } from "../../parse/diagnostics.js";
import { findSecondDirective } from "../../parse/run-together.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { type Flag, parseFlags, splitWords } from "./syntax.js";

const LOOKS_LIKE_FLAGS = /^(\[[A-Za-z]*|[A-Z]+)([,=\]]|$)/;

/** The two words and the flags of a RewriteRule or RewriteCond. */
interface RewriteLine {
  readonly first: Argument;
  readonly second: Argument;
  readonly flags: readonly Flag[];
  readonly flagsSpan: Span;
}

/** Puts `[NC, L]` together again, from the words that its spaces made of it. */
function joinSpacedFlags(words: readonly Argument[]): readonly Flag[] | undefined {
  const last = words.findIndex(({ value }) => value.endsWith("]"));
  const pieces = words.slice(0, last + 1).map(({ value }) => value);
  const partsOnlyFlags = pieces
    .slice(1)
    .every((piece, at) => /[[,]$/.test(pieces[at] ?? "") || /^[,\]]/.test(piece));
  return partsOnlyFlags ? parseFlags(pieces.join("")) : undefined;
}

/** `rest` is the words that follow. */
function readFlags(
  word: Argument,
  rest: readonly Argument[],
  { name, rawArgs }: Directive,
  report: Report,
): readonly Flag[] | undefined {
  const { value, span } = word;
  if (value.startsWith("#")) {
    report(
      lowerDiagnostics["rejected-by-apache"](span, "a comment in place of flags", "Give it its own line."),
    );
    return [];
  }
  const written = parseFlags(value);
  const flags = written ?? joinSpacedFlags([word, ...rest]);
  if (flags && !written) report(parseDiagnostics["text-repaired"](span, "spaces in a list of flags"));

  const second = !flags || rest.length > 0 ? findSecondDirective(rawArgs.value) : undefined;
  if (second !== undefined)
    report(parseDiagnostics[flags ? "directive-swallowed" : "directives-run-together"](span, name, second));
  else if (flags) return flags;
  else if (LOOKS_LIKE_FLAGS.test(value))
    report(lowerDiagnostics["argument-invalid"](span, value, "a list of flags without spaces, like [R,L]"));
  else report(parseDiagnostics["argument-split"](span, name, value));
  return flags;
}

/** Words after the flags are ignored, as in Apache. */
export function readLine(directive: Directive, report: Report): RewriteLine | undefined {
  const { name, span } = directive;
  const [first, written, third, ...rest] = splitWords(directive);
  // mod_rewrite finds an empty word after a closing quote.
  const second =
    written ?? (first && /^(["']).*\1$/s.test(directive.rawArgs.value) ? { ...first, value: "" } : undefined);
  if (!first || !second) {
    report(lowerDiagnostics["argument-count"](span, name, "2 to 3 arguments", first ? 1 : 0));
    return undefined;
  }
  const flags = third ? readFlags(third, rest, directive, report) : [];
  return flags && { first, second, flags, flagsSpan: third?.span ?? span };
}
