import type { Span } from "../../../diagnostics/diagnostic.js";
import type { LineRange } from "../../../apache/load/config-tree.js";
import { sourceLinesOf } from "../../../apache/parse/encodings.js";
import type { Listing } from "./report.js";

export const listWhole = (file: string, text: string): Listing => ({
  file,
  lines: text
    .trimEnd()
    .split("\n")
    .map((line, at) => ({ number: at + 1, text: line })),
});

/** The lines in the range that are neither blank nor comments. */
export const placesIn = ({ file, first, last }: LineRange, text: string): Pick<Span, "file" | "line">[] =>
  text
    .split("\n")
    .slice(first - 1, last)
    .flatMap((content, at) => (/^\s*[^\s#]/.test(content) ? [{ file, line: first + at }] : []));

/** The lines at these places, with their continuations and the tags that close their sections. */
export function listSource(
  spans: readonly Pick<Span, "file" | "line">[],
  textOf: (file: string) => string,
): Listing[] {
  return [...new Set(spans.map(({ file }) => file))].flatMap((file) => {
    const wanted = new Set(spans.filter((span) => span.file === file).map(({ line }) => line));
    const areOpenSectionsShown: boolean[] = [];
    const lines = sourceLinesOf(textOf(file)).flatMap((text, at) => {
      const isShown = /^\s*<\//.test(text)
        ? areOpenSectionsShown.pop() === true || wanted.has(at + 1)
        : wanted.has(at + 1);
      if (/^\s*<\w/.test(text)) areOpenSectionsShown.push(isShown);
      if (isShown && text.endsWith("\\")) wanted.add(at + 2);
      return isShown ? [{ number: at + 1, text }] : [];
    });
    return lines.length > 0 ? [{ file, lines }] : [];
  });
}
