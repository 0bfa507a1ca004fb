import type { Report, Span } from "../../diagnostics/diagnostic.js";
import { parseDiagnostics } from "./diagnostics.js";
import { endsLinesWithCr, readStrayBytes } from "./encodings.js";

const MAY_NEED_REPAIR = /[\u0080-\uFFFF]|&[lg]t;|```|~~~/;
const FENCE = /^\s*(```+|~~~+) ?[\w.-]*\s*$/;
const COMMENT = /^[\s\u200B]*#/;

const ODD_BLANK = "[\\u00A0\\u2000-\\u200B\\u202F\\u3000\\uFEFF]";
const ODD_BLANKS = new RegExp(ODD_BLANK, "g");
const ODD_BLANK_BY_NAME = new RegExp(`^[ \\t]*[\\w</]*${ODD_BLANK}`);
const ODD_BLANK_BY_GAP = new RegExp(`[ \\t]${ODD_BLANK}|${ODD_BLANK}([ \\t\\r]|$|\\[[\\w=, ]+\\]\\s*$)`);
/** Directives that have too few arguments unless the odd blanks part them. */
const LACKS_ARGUMENTS =
  /^\s*(Rewrite(Rule|Cond)|Redirect\w*|(Request)?Header|Allow|Deny|Require|Options|ErrorDocument|Add(Type|Handler)|SetEnvIf\w*|ExpiresByType|php_\w+)[ \t]+[^ \t]+[ \t\r]*$/i;

const STRAIGHT_QUOTED = /((?<=^|\s)(?:"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?))/;
const CURLY_QUOTED = /(?<=\s)(?:[“”„]([^“”„"]*)[“”″]|[‘’]([^‘’"]*)[‘’′])(?=[\s>]|$)/g;

const ESCAPED_TAG = /^[^\S\n]*(&lt;\/?[a-z]|<\/?[a-z][^>\n]*&gt;[^\S\n]*$)/im;
const ENTITIES: Readonly<Record<string, string>> = {
  "&lt;": "<",
  "&gt;": ">",
  "&amp;": "&",
  "&quot;": '"',
  "&#39;": "'",
  "&#039;": "'",
  "&nbsp;": "\u00A0",
};

/** No pasted line is longer, and the limits deal with the rest. */
const MAX_REPAIRED_LENGTH = 8192;

const outsideQuotes = (line: string, change: (text: string) => string): string =>
  line
    .split(STRAIGHT_QUOTED)
    .map((piece, index) => (index % 2 === 0 ? change(piece) : piece))
    .join("");

const straighten = (text: string): string =>
  text.replace(CURLY_QUOTED, (_whole, double?: string, single?: string) => `"${double ?? single ?? ""}"`);

function repairLine(written: string, isEscaped: boolean, span: Span, report: Report): string {
  let line = written;
  function adopt(repaired: string, what: string, isCertain: boolean): void {
    if (repaired !== line) report(parseDiagnostics[isCertain ? "text-repaired" : "text-reread"](span, what));
    line = repaired;
  }

  if (FENCE.test(line)) adopt("", "a Markdown fence", true);
  if (isEscaped) {
    const unescaped = line.replace(/&#?\w+;/g, (entity) => ENTITIES[entity] ?? entity);
    if (COMMENT.test(line)) line = unescaped;
    else adopt(unescaped, "HTML entities", ESCAPED_TAG.test(line));
  }

  const isCertain = ODD_BLANK_BY_NAME.test(line);
  if (COMMENT.test(line)) {
    if (isCertain) adopt(line.slice(line.indexOf("#")), "no-break or invisible spaces", true);
    return line;
  }
  const unquoted = line.split(STRAIGHT_QUOTED).filter((_piece, index) => index % 2 === 0);
  if (isCertain || LACKS_ARGUMENTS.test(line) || ODD_BLANK_BY_GAP.test(unquoted.join('""'))) {
    const spaced = outsideQuotes(line, (text) =>
      text.replace(/[\u200B\uFEFF]/g, "").replace(ODD_BLANKS, " "),
    );
    adopt(spaced, "no-break or invisible spaces", isCertain);
  }
  adopt(outsideQuotes(line, straighten), "curly quotes around an argument", false);
  return line;
}

/** Undoes what editors and web pages do to a config. Every line keeps its number. */
export function repairText(source: string, file: string, report: Report): string {
  const spanAt = (line: number): Span => ({ file, line, column: 1, length: 0 });
  let text = source;
  if (text.startsWith("\uFEFF")) {
    report(parseDiagnostics["text-repaired"](spanAt(1), "a byte-order mark or UTF-16"));
    text = text.slice(1);
  }
  if (endsLinesWithCr(text)) {
    report(parseDiagnostics["text-repaired"](spanAt(1), "lines that end in a bare CR"));
    text = text.replace(/\r\n?/g, "\n");
  }
  if (!MAY_NEED_REPAIR.test(text)) return text;

  // An entity may be meant, as in an ErrorDocument's text, unless a tag shows that the file was escaped.
  const isEscaped = ESCAPED_TAG.test(text);
  return text
    .split("\n")
    .map((written, index, lines) => {
      const span = spanAt(index + 1);
      const decoded = readStrayBytes(written);
      // A continued line may begin inside quotes.
      const isLeftAlone = decoded.length > MAX_REPAIRED_LENGTH || /\\\r?$/.test(lines[index - 1] ?? "");
      const needsLook = !isLeftAlone && (isEscaped || MAY_NEED_REPAIR.test(decoded));
      const line = needsLook ? repairLine(decoded, isEscaped, span, report) : decoded;
      if (decoded !== written && !COMMENT.test(line) && /[\u0080-\uFFFF]/.test(line))
        report(parseDiagnostics["encoding-assumed"](span));
      return line;
    })
    .join("\n");
}
