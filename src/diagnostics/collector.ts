import type { Diagnostic, Report } from "./diagnostic.js";

const byPosition = (a: Diagnostic, b: Diagnostic): number =>
  Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column;

/** Gathers one run's diagnostics. A directive that is met several times is reported once. */
export class DiagnosticCollector {
  readonly #seen = new Set<string>();
  readonly #diagnostics: Diagnostic[] = [];

  readonly report: Report = (diagnostic) => {
    const { file, line, column, code, message } = diagnostic;
    const key = JSON.stringify([file, line, column, code, message]);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.#diagnostics.push(diagnostic);
  };

  /** In the order reported. The list grows with later reports. */
  get diagnostics(): readonly Diagnostic[] {
    return this.#diagnostics;
  }

  /** Takes back what no longer holds. It cannot be reported again. */
  withdraw(isVoid: (diagnostic: Diagnostic) => boolean): void {
    for (const diagnostic of this.#diagnostics.splice(0))
      if (!isVoid(diagnostic)) this.#diagnostics.push(diagnostic);
  }

  hasErrors(): boolean {
    return this.#diagnostics.some(({ severity }) => severity === "error");
  }

  sorted(): Diagnostic[] {
    return this.#diagnostics.toSorted(byPosition);
  }
}
