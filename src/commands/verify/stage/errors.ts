import type { Diagnostic } from "../../../diagnostics/diagnostic.js";

/** Its message says how to install what is missing. */
export class MissingServerError extends Error {}

export class StageError extends Error {
  constructor(
    message: string,
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message);
  }
}
