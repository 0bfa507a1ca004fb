import { isAbsolute, join } from "node:path";
import type { InferredOptionTypes } from "yargs";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { inputAt } from "../commands/convert/convert-path.js";
import { disk } from "../disk/disk.js";
import { DIAGNOSTIC_FORMATS, formatDiagnostics, type Presentation } from "./format-diagnostics.js";
import { single } from "./site-flags.js";

export const diagnosticFlags = {
  verbose: { type: "boolean", group: "Diagnostics:", describe: "Show each note" },
  diagnostics: {
    ...single<Presentation["format"]>(),
    group: "Diagnostics:",
    choices: DIAGNOSTIC_FORMATS,
    describe: "Their form on standard error",
    defaultDescription: "pretty on a terminal, else plain",
  },
} as const;

export type DisplayPath = (file: string) => string;

/** Turns a diagnostic's file into a path from the current folder. A path on the server stays as it is. */
export function displayPathFrom(inputPath: string | undefined): DisplayPath {
  const input = inputPath === undefined ? undefined : inputAt(inputPath, disk);
  return (file) => (!input || input.kind === "text" || isAbsolute(file) ? file : join(input.folder, file));
}

export function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  flags: Partial<InferredOptionTypes<typeof diagnosticFlags>>,
  displayPath: DisplayPath,
  sourceLine: Presentation["sourceLine"] = () => undefined,
): void {
  const { stderr } = process;
  const located = diagnostics.map((diagnostic) => ({ ...diagnostic, file: displayPath(diagnostic.file) }));
  stderr.write(
    formatDiagnostics(located, {
      format: flags.diagnostics ?? (stderr.isTTY ? "pretty" : "plain"),
      showsNotes: flags.verbose ?? false,
      hasColour: stderr.isTTY && stderr.hasColors(),
      sourceLine,
    }),
  );
}
