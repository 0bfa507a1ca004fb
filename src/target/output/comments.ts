import type { Diagnostic, Span } from "../../diagnostics/diagnostic.js";
import { flatMapped } from "../../lists.js";

const WIDTH = 100;

export function wrap(paragraph: string): string[] {
  if (paragraph.length < WIDTH && !paragraph.startsWith(" ")) return [paragraph];
  const lines = [""];
  for (const word of paragraph.split(" ")) {
    const last = lines.at(-1) ?? "";
    if (last && last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines;
}

const PLAIN_LINE = /^[ -~]{0,899}[!-~]$/;

/** Long lines are cut, since a server may refuse one that outgrows its buffer, even in a comment. */
function commented(line: string): string[] {
  if (PLAIN_LINE.test(line)) return [`# ${line}`];
  const pieces = line.replace(/\p{Cc}/gu, " ").match(/.{1,900}/gsu) ?? [""];
  return pieces.map((piece) => `# ${piece}`.trimEnd());
}

export const commentLines = (lines: readonly string[]): string[] => flatMapped(lines, commented);

export const place = ({ file, line }: Pick<Span, "file" | "line">): string => `${file}:${line}`;

export const describeWarning = (warning: Diagnostic): string[] =>
  wrap(`WARNING (${place(warning)}): ${warning.message} ${warning.advice}`).concat(
    warning.paste?.map((line) => `  ${line}`) ?? [],
  );
