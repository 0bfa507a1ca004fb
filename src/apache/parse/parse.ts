import { DiagnosticCollector } from "../../diagnostics/collector.js";
import { startOf, type Diagnostic, type Report } from "../../diagnostics/diagnostic.js";
import { PendingComments } from "./comments.js";
import { parseDiagnostics } from "./diagnostics.js";
import { recoverText } from "./encodings.js";
import { findBinary, isNginx } from "./foreign-text.js";
import { fileFits } from "./limits.js";
import { parseLines, parseWords, type DirectiveLine, type OpeningTag } from "./lines.js";
import { readLogicalLines, trimBlanksAtEnd, type LogicalLines } from "./logical-lines.js";
import { repairText } from "./repair.js";
import type { Directive } from "./syntax-tree.js";
import { TreeBuilder } from "./tree-builder.js";

export interface ParseResult {
  /** After an error, the nearest reading that could be made. */
  readonly directives: readonly Directive[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads Apache config into a syntax tree, without judging what the directives mean. */
export function parse(source: string, fileName = ".htaccess"): ParseResult {
  const collector = new DiagnosticCollector();
  const directives = parseConfig(source, fileName, collector.report);
  return { directives, diagnostics: collector.sorted() };
}

export function parseConfig(source: string, fileName: string, report: Report): readonly Directive[] {
  const start = startOf(fileName);
  if (!fileFits(source, start, report)) return [];
  const text = recoverText(source);
  const binaryAt = findBinary(text);
  if (binaryAt >= 0) {
    report(
      parseDiagnostics["input-not-text"]({ ...start, line: text.slice(0, binaryAt).split("\n").length }),
    );
    return [];
  }

  const directives = buildTree(readLogicalLines(repairText(text, fileName, report), fileName), report);
  const foreign = directives.find(isNginx);
  if (!foreign) return directives;
  report(parseDiagnostics["input-is-nginx"](foreign.span));
  return [];
}

function buildTree(lines: LogicalLines, report: Report): readonly Directive[] {
  const tree = new TreeBuilder(report);
  const comments = new PendingComments();
  for (const line of parseLines(lines.text)) {
    switch (line.kind) {
      case "blank":
        comments.endParagraph();
        break;
      case "comment":
        comments.add(line.text);
        break;
      case "directive":
        // Apache skips a line whose first word is a pair of empty quotes.
        if (line.name.value !== "") tree.add(toDirective(line, comments.take(), lines));
        break;
      case "openingTag":
      case "closingTag": {
        const span = lines.spanOf(line.start, line.end);
        const above = comments.take();
        const start = line.kind === "openingTag" ? "<" : "</";
        if (line.name === "") report(parseDiagnostics["tag-name-missing"](span));
        else if (!line.hasBracket) report(parseDiagnostics["tag-bracket-missing"](span, start + line.name));

        if (line.name === "") break;
        if (line.kind === "openingTag") tree.open(toSection(line, above, lines));
        else tree.close(line.name, span);
      }
    }
  }
  return tree.finish();
}

function toDirective(
  { name, args }: DirectiveLine,
  comments: readonly string[],
  lines: LogicalLines,
): Directive {
  const argsStart = args[0]?.start ?? name.end;
  const end = args.at(-1)?.end ?? name.end;
  return {
    name: name.value,
    args: args.map((word) => ({ value: word.value, span: lines.spanOf(word.start, word.end) })),
    rawArgs: { value: lines.text.slice(argsStart, end), span: lines.spanOf(argsStart, end) },
    comments,
    span: lines.spanOf(name.start, end),
  };
}

function toSection(tag: OpeningTag, comments: readonly string[], { spanOf }: LogicalLines): Directive {
  const text = trimBlanksAtEnd(tag.rawArgs.value);
  const offset = tag.rawArgs.start;
  return {
    name: tag.name,
    args: parseWords(text).map(({ value, start, end }) => ({
      value,
      span: spanOf(offset + start, offset + end),
    })),
    rawArgs: { value: text, span: spanOf(offset, offset + text.length) },
    comments,
    span: spanOf(tag.start, tag.end),
  };
}
