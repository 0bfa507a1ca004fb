export const ExitStatus = {
  converted: 0,
  /** Errors, or warnings under --strict. */
  failed: 1,
  /** Wrong usage, unreadable input or unwritable output. */
  usage: 2,
} as const;

/** Ends the run with its message and ExitStatus.usage. */
export class UsageError extends Error {}
