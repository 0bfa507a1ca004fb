import { SyntaxError as GrammarError, parse } from "../../../grammar/generated/pcre.js";
import { remembering } from "../../remember.js";
import { EMPTY, END, START, literalBytes, sequence } from "../build-pattern.js";
import { toBytes } from "../bytes.js";
import { lowerPcre } from "./lower-pcre.js";
import type { Pattern } from "../pattern.js";
import { InvalidPattern, UnsupportedPattern, type Options } from "./pcre-syntax.js";

/** `unsupported` marks valid PCRE that `Pattern` cannot hold. Otherwise PCRE2 itself rejects the pattern. */
type ParsedPattern = { pattern: Pattern } | { error: string; unsupported: boolean };

/** Plain text between optional anchors, which is what long redirect tables are made of. */
const PLAIN = String.raw`(?:[^\\.^$|()[*+?{]|\\[^A-Za-z0-9])`;
const PLAIN_TEXT = new RegExp(String.raw`^(\^?)(${PLAIN}*)(\$?)$`);
/** Plain text and then a short rest that stands on its own, which many rules of a long config share. */
const PLAIN_START = new RegExp(String.raw`^\^(${PLAIN}+)((?:\((?![?*])|[[.]|/\?)[^|]{0,100})$`);

const unescaped = (text = ""): string => (text.includes("\\") ? text.replace(/\\(.)/gs, "$1") : text);

function unsupported(feature: string): never {
  throw new UnsupportedPattern(feature);
}

export function parsePattern(source: string, ignoreCase = false): ParsedPattern {
  const bytes = toBytes(source);
  const plain = PLAIN_TEXT.exec(bytes);
  if (plain) {
    const text = literalBytes(unescaped(plain[2]), ignoreCase);
    return { pattern: sequence(plain[1] ? START : EMPTY, text, plain[3] ? END : EMPTY) };
  }
  const led = PLAIN_START.exec(bytes);
  const rest = led && (ignoreCase ? parseCaselessRest : parseRest)(led[2] ?? "");
  if (!rest || "error" in rest) return parseBytes(bytes, ignoreCase);
  return { pattern: sequence(START, literalBytes(unescaped(led[1]), ignoreCase), rest.pattern) };
}

const parseRest = remembering((bytes) => parseBytes(bytes, false));
const parseCaselessRest = remembering((bytes) => parseBytes(bytes, true));

function parseBytes(bytes: string, ignoreCase: boolean): ParsedPattern {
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

/** For our own patterns, where a mistake is a bug. The same object comes back, so what is cached by pattern is found. */
export const regex = remembering((source): Pattern => {
  const parsed = parsePattern(source);
  if ("error" in parsed) throw new Error(`Cannot parse the pattern ${source}: ${parsed.error}`);
  return parsed.pattern;
});
