import { execFile } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { OutputTree } from "../../target/target.js";
import { writeFiles } from "./output-folder.js";
import type { CheckReport } from "./reports/report.js";

const PATIENCE_MS = 120_000;
/** Servers are installed here, which is not on an ordinary user's PATH. */
const SERVER_FOLDERS = ["/usr/local/sbin", "/usr/sbin"];

function allows(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** Runs the target's check on a copy of its files in `folder`, which must not exist yet. */
export async function runCheck(
  { check, files }: Pick<OutputTree, "check" | "files">,
  folder: string,
  signal: AbortSignal | undefined,
): Promise<CheckReport> {
  if (!check) return { status: "skipped", message: "This target has no config check.", missing: [] };
  const [name, ...args] = check.command;
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...SERVER_FOLDERS].filter(Boolean);
  const program = (name.includes("/") ? [name] : folders.map((one) => join(one, name))).find((path) =>
    allows(path, constants.X_OK),
  );
  if (program === undefined)
    return { status: "skipped", message: `${name} is not installed. ${check.install}`, missing: [] };

  const rehearsal = check.rehearse?.((path) => allows(path, constants.R_OK)) ?? { files, missing: [] };
  writeFiles(folder, rehearsal.files);
  // Some servers keep state under the user's home, even for a check.
  const env = { ...process.env, HOME: folder, XDG_CONFIG_HOME: folder, XDG_DATA_HOME: folder };
  return new Promise((resolve) => {
    const child = execFile(
      program,
      args,
      { cwd: folder, env, timeout: PATIENCE_MS },
      (error, stdout, stderr) => {
        signal?.removeEventListener("abort", stop);
        const printed = (check.summarise?.(stdout + stderr) ?? stdout + stderr).trim();
        resolve({
          status: error ? "failed" : "passed",
          message: printed || (error?.message ?? ""),
          missing: rehearsal.missing,
        });
      },
    );
    // The folder may go only when the program has ended.
    const stop = () => child.kill("SIGKILL");
    signal?.addEventListener("abort", stop);
  });
}

/** The target's verdict stands, unless the pools fail. */
export const withPoolVerdict = (own: CheckReport, pools: CheckReport): CheckReport => ({
  ...own,
  status: pools.status === "failed" ? "failed" : own.status,
  message: `${own.message}\n${pools.message}`,
});
