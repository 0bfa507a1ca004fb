import type { Diagnostic, Severity } from "../diagnostics/diagnostic.js";
import { worstFirst } from "../diagnostics/harm.js";

export const DIAGNOSTIC_FORMATS = ["pretty", "plain", "json"] as const;

export interface Presentation {
  readonly format: (typeof DIAGNOSTIC_FORMATS)[number];
  readonly showsNotes: boolean;
  readonly hasColour: boolean;
  readonly sourceLine: (file: string, line: number) => string | undefined;
}

const STYLES: Readonly<Record<Severity | "bold" | "dim", string>> = {
  error: "1;31",
  warning: "1;33",
  note: "1;36",
  bold: "1",
  dim: "2",
};

const EXCERPT_WIDTH = 100;

/** A config's text must not steer the terminal or forge a line. One character for one keeps the columns. */
export const printable = (text: string): string => text.replaceAll("\t", " ").replace(/\p{Cc}/gu, "\uFFFD");

const placeOf = ({ file, line, column }: Diagnostic): string => `${printable(file)}:${line}:${column}:`;
const labelOf = ({ severity, code }: Diagnostic): string => `${severity}[${printable(code)}]:`;

function formatPlain(diagnostic: Diagnostic): string {
  return `${placeOf(diagnostic)} ${labelOf(diagnostic)} ${printable(`${diagnostic.message} ${diagnostic.advice}`)}\n`;
}

function formatPretty(diagnostic: Diagnostic, { hasColour, sourceLine }: Presentation): string {
  const { file, line, column, length, severity, message, advice } = diagnostic;
  const paint = (style: keyof typeof STYLES, text: string) =>
    hasColour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const lines = [
    `${paint("bold", placeOf(diagnostic))} ${paint(severity, labelOf(diagnostic))} ${printable(message)}`,
  ];

  const source = length > 0 ? sourceLine(file, line) : undefined;
  if (source !== undefined) {
    const from = column > EXCERPT_WIDTH ? column - 1 - EXCERPT_WIDTH / 4 : 0;
    const excerpt = printable(source.slice(from, from + EXCERPT_WIDTH));
    const indent = Math.max(column - 1 - from, 0);
    const marker = "^".repeat(Math.max(Math.min(length, excerpt.length - indent), 1));
    lines.push(
      `  ${paint("dim", `${line} |`)} ${excerpt}`,
      `  ${paint("dim", `${" ".repeat(String(line).length)} |`)} ${" ".repeat(indent)}${paint(severity, marker)}`,
    );
  }
  lines.push(`  ${printable(advice)}`, ...(diagnostic.paste ?? []).map((text) => `    ${printable(text)}`));
  return `${lines.join("\n")}\n\n`;
}

/** A flag without effect is always mentioned. It is no warning, since --strict is about the config. */
export const isFolded = ({ severity, code }: Diagnostic): boolean =>
  severity === "note" && code !== "option-unused";

export function formatDiagnostics(diagnostics: readonly Diagnostic[], presentation: Presentation): string {
  const { format, showsNotes } = presentation;
  if (format === "json") return `${JSON.stringify(diagnostics, undefined, 2)}\n`;

  const shown = worstFirst(diagnostics).filter((one) => showsNotes || !isFolded(one));
  const text = shown
    .map((one) => (format === "plain" ? formatPlain(one) : formatPretty(one, presentation)))
    .join("");
  const folded = diagnostics.length - shown.length;
  if (folded === 0) return text;
  return `${text}a2n: ${folded === 1 ? "1 note; --verbose shows it" : `${folded} notes; --verbose shows them`}.\n`;
}
