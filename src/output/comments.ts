import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";

const WIDTH = 100;

export function wrap(paragraph: string): string[] {
  const lines = [""];
  for (const word of paragraph.split(" ")) {
    const last = lines.at(-1) ?? "";
    if (last && last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines;
}

/** Long lines are cut, since a server may refuse one that outgrows its buffer, even in a comment. */
export const commentLines = (lines: readonly string[]): string[] =>
  lines
    .flatMap((line) => line.replace(/\p{Cc}/gu, " ").match(/.{1,900}/gsu) ?? [""])
    .map((line) => `# ${line}`.trimEnd());

export const place = ({ file, line }: Pick<Span, "file" | "line">): string => `${file}:${line}`;

export const describeWarning = (warning: Diagnostic): string[] =>
  wrap(`WARNING (${place(warning)}): ${warning.message} ${warning.advice}`);
