import type { Report, Span } from "../../diagnostics/diagnostic.js";
import { capture, text, type Text } from "../../flow/text.js";
import type { Argument } from "../parse/syntax-tree.js";
import { EMPTY } from "../../regex/build-pattern.js";
import { parsePattern } from "../../regex/pcre/parse-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import { type Fallback, lowerDiagnostics } from "./diagnostics.js";
import type { Place } from "./place.js";
import { suggest } from "./suggest.js";

/** The piece of input being read, and what happens if it cannot be translated. */
export interface Reading {
  readonly span: Span;
  readonly report: Report;
  readonly fallback: Fallback;
  /** For the variables that depend on the host or the target. */
  readonly place?: Place | undefined;
}

/** Looks a word up among keywords, ignoring case. */
export function readKeyword<const Value>(
  { value, span }: Argument,
  keywords: Readonly<Record<string, Value>>,
  what: string,
  report: Report,
): Value | undefined {
  if (Object.hasOwn(keywords, value)) return keywords[value];
  const word = value.toLowerCase();
  const names = Object.keys(keywords);
  const found = names.find((name) => name.toLowerCase() === word);
  if (found !== undefined) return keywords[found];
  const suggestion = suggest(value, names);
  const remedy =
    suggestion === undefined ? `Use one of: ${names.join(", ")}.` : `Did you mean ${suggestion}?`;
  report(lowerDiagnostics["keyword-unknown"](span, value, what, remedy));
  return undefined;
}

export const readSwitch = (argument: Argument, report: Report): boolean | undefined =>
  readKeyword(argument, { On: true, Off: false }, "On or Off", report);

/** C's `atoi`, with which Apache reads most numbers. */
export const leadingInteger = (value: string): number => Number.parseInt(value, 10) || 0;

export function readStatus({ value, span }: Argument, report: Report): number | undefined {
  const status = leadingInteger(value);
  if (status >= 100 && status <= 599) return status;
  report(lowerDiagnostics["argument-invalid"](span, value, "an HTTP status"));
  return undefined;
}

export const isRedirectStatus = (status: number): boolean => status >= 300 && status <= 399;

export const REDIRECT_STATUSES: ReadonlyMap<string, number> = new Map([
  ["permanent", 301],
  ["temp", 302],
  ["seeother", 303],
]);

export const isUrl = (value: string): boolean => /^[a-z0-9+.-]+:/i.test(value);

export function readPattern(source: string, ignoreCase: boolean, reading: Reading): Pattern | undefined {
  const result = parsePattern(source, ignoreCase);
  if ("pattern" in result) return result.pattern;
  reading.report(
    result.unsupported
      ? lowerDiagnostics["pattern-unsupported"](reading.span, result.error, reading.fallback)
      : lowerDiagnostics["pattern-invalid"](reading.span, result.error),
  );
  return undefined;
}

/** Matches wherever a pattern that cannot be read may: it is the plain text with which that one must begin. */
export function plainStart(source: string, ignoreCase: boolean): Pattern {
  const start = /^\^(?:(?:[\w/-]|\\[./-])(?![?*{]))*/.exec(source)?.[0];
  // An alternative outside any group need not begin so.
  let outside = source.replace(/\\.|\[\^?\]?(?:\\.|[^\]])*\]/gs, "");
  while (/\([^()]*\)/.test(outside)) outside = outside.replace(/\([^()]*\)/g, "");
  const result = start === undefined || /[|()]/.test(outside) ? undefined : parsePattern(start, ignoreCase);
  return result && "pattern" in result ? result.pattern : EMPTY;
}

/** Reads a replacement as modules other than mod_rewrite do: `$N` is a capture, and a backslash quotes. */
export function readReplacement(source: string, match: string): Text {
  return text(
    source.split(/(\$\d|\\.)/s).flatMap((piece, index) => {
      if (index % 2 === 0) return text(piece);
      return piece.startsWith("$") ? capture(match, Number(piece[1])) : text(piece.slice(1));
    }),
  );
}
