import type { Span } from "../../diagnostics/diagnostic.js";
import { firstNotBelow } from "../../lists.js";

export interface LogicalLines {
  /** The source with continued lines joined, and no blanks at the end of a line. */
  readonly text: string;
  /** Where a range of `text` stands in the source. */
  readonly spanOf: (start: number, end: number) => Span;
}

/** Apache's blanks are those of ASCII: a no-break space is part of a word. */
export function trimBlanksAtEnd(text: string): string {
  let end = text.length;
  while (end > 0 && " \t\r\f\v".includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** As ap_cfg_getline does: a backslash right before a line break joins the lines, even in a comment. */
export function readLogicalLines(source: string, file: string): LogicalLines {
  const physicalLines = source.split(/\r?\n/);
  const physicalStarts: number[] = [];
  const lines: string[] = [];
  let pieces: string[] = [];
  let lineStart = 0;
  let offset = 0;

  for (const [index, physicalLine] of physicalLines.entries()) {
    physicalStarts.push(offset);
    offset += physicalLine.length;
    // Apache looks at all that it has gathered, so two backslashes also reach across an empty line.
    const tail = physicalLine || (pieces.pop() ?? "");
    if (tail.endsWith("\\") && index < physicalLines.length - 1) {
      pieces.push(tail.slice(0, -1));
      offset--;
    } else {
      const line = trimBlanksAtEnd(pieces.join("") + tail);
      lines.push(line);
      pieces = [];
      offset = lineStart += line.length + 1;
      // Continued lines that held only blanks were trimmed away, and must not claim the next line's text.
      for (let at = index; (physicalStarts[at] ?? 0) > offset; at--) physicalStarts[at] = offset;
    }
  }

  return {
    text: lines.join("\n"),
    spanOf(start, end) {
      const index = firstNotBelow(physicalStarts, start + 1) - 1;
      return { file, line: index + 1, column: start - (physicalStarts[index] ?? 0) + 1, length: end - start };
    },
  };
}
