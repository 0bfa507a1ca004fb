import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/**
 * Undefined when a signal ended the run. Until `work` calls `holdSignals` they end the process at once, and after
 * it they abort `signal`, so that it can clean up.
 */
export async function runInterruptibly<Result>(
  work: (signal: AbortSignal, holdSignals: () => void) => Promise<Result>,
): Promise<Result | undefined> {
  const interruption = new AbortController();
  function interrupt(name: NodeJS.Signals): void {
    process.exitCode = 128 + constants.signals[name];
    interruption.abort();
  }
  try {
    return await work(interruption.signal, () => {
      for (const name of SIGNALS) process.on(name, interrupt);
    });
  } catch (error) {
    if (interruption.signal.aborted) return undefined;
    throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
    showProgress("");
  }
}
