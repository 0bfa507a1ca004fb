import type { Report, Span } from "../../diagnostics/diagnostic.js";
import { parseDiagnostics } from "./diagnostics.js";
import type { Directive } from "./syntax-tree.js";

export const MAX_FILE_SIZE = 32 * 1024 * 1024;
export const TOO_LARGE = "it is larger than the limit of 32 MB";

/** Memory goes by the number of lines and words, not by bytes. */
const MAX_LINES = 1_000_000;
const MAX_WORDS = 1_000_000;
const MAX_LINE_LENGTH = 1_000_000;
/** PCRE's own limits, for a compiled pattern and for its groups. */
const MAX_ARGUMENT_LENGTH = 65_535;
const MAX_NESTING = 250;

function occursMoreThan(limit: number, pattern: RegExp, text: string): boolean {
  if (text.length <= limit) return false;
  let count = 0;
  while (count <= limit && pattern.test(text)) count++;
  return count > limit;
}

function refuse(span: Span, what: string, limit: number, unit: string, report: Report): false {
  report(parseDiagnostics["limit-exceeded"](span, what, `${limit.toLocaleString("en")} ${unit}`));
  return false;
}

export function fileFits(text: string, span: Span, report: Report): boolean {
  if (text.length > MAX_FILE_SIZE) return refuse(span, "file", MAX_FILE_SIZE, "characters", report);
  if (occursMoreThan(MAX_LINES, /\r\n?|\n/g, text)) return refuse(span, "file", MAX_LINES, "lines", report);
  return !occursMoreThan(MAX_WORDS, /\S+/g, text) || refuse(span, "file", MAX_WORDS, "words", report);
}

/** The parsers of patterns, templates and expressions recurse at each bracket, and at each `!` of a run. */
function nestsTooDeep(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/\\.|\[[^[\]]{1,20}\]|[(){}]|![!\s]*/g)) {
    if (token === "(" || token === "{") depth++;
    else if (token === ")" || token === "}") depth = Math.max(depth - 1, 0);
    if (depth + (token.startsWith("!") ? token.replace(/\s/g, "").length : 0) > MAX_NESTING) return true;
  }
  return false;
}

export function directiveFits({ args, rawArgs: { value }, span }: Directive, report: Report): boolean {
  if (value.length <= MAX_NESTING) return true;
  if (value.length > MAX_LINE_LENGTH) return refuse(span, "line", MAX_LINE_LENGTH, "characters", report);
  const long = args.find((argument) => argument.value.length > MAX_ARGUMENT_LENGTH);
  if (long) return refuse(long.span, "argument", MAX_ARGUMENT_LENGTH, "characters", report);
  return !nestsTooDeep(value) || refuse(span, "line", MAX_NESTING, "nested brackets", report);
}
