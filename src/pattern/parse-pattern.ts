import { SyntaxError as GrammarError, parse } from "../generated/pcre.js";
import { EMPTY, END, START, literalBytes, sequence } from "./build-pattern.js";
import { toBytes } from "./bytes.js";
import { lowerPcre } from "./lower-pcre.js";
import type { Pattern } from "./pattern.js";
import { InvalidPattern, UnsupportedPattern, type Options } from "./pcre-syntax.js";

/** `unsupported` marks valid PCRE that `Pattern` cannot hold. Otherwise PCRE2 itself rejects the pattern. */
export type ParsedPattern = { pattern: Pattern } | { error: string; unsupported: boolean };

/** Plain text between optional anchors, which is what long redirect tables are made of. */
const PLAIN_TEXT = /^(\^?)((?:[^\\.^$|()[*+?{]|\\[^A-Za-z0-9])*)(\$?)$/;

function unsupported(feature: string): never {
  throw new UnsupportedPattern(feature);
}

export function parsePattern(source: string, ignoreCase = false): ParsedPattern {
  const bytes = toBytes(source);
  const plain = PLAIN_TEXT.exec(bytes);
  if (plain) {
    const [, start, escaped = "", end] = plain;
    const text = escaped.includes("\\") ? escaped.replace(/\\(.)/gs, "$1") : escaped;
    return { pattern: sequence(start ? START : EMPTY, literalBytes(text, ignoreCase), end ? END : EMPTY) };
  }
  try {
    return { pattern: lowerPcre(parse(bytes, { unsupported }) as Options, ignoreCase) };
  } catch (error) {
    if (error instanceof UnsupportedPattern) return { error: error.message, unsupported: true };
    if (error instanceof InvalidPattern || error instanceof GrammarError) {
      return { error: error.message, unsupported: false };
    }
    throw error;
  }
}

/** Patterns never change, so one parse serves every conversion, and what is cached by pattern is found again. */
const OWN_PATTERNS = new Map<string, Pattern>();
/** A few of our patterns are made from the input, and must not fill a long-running process. */
const MOST_KEPT = 500;

/** For our own patterns, where a mistake is a bug. */
export function regex(source: string): Pattern {
  const known = OWN_PATTERNS.get(source);
  if (known) return known;
  const parsed = parsePattern(source);
  if ("error" in parsed) throw new Error(`Cannot parse the pattern ${source}: ${parsed.error}`);
  if (OWN_PATTERNS.size < MOST_KEPT) OWN_PATTERNS.set(source, parsed.pattern);
  return parsed.pattern;
}
