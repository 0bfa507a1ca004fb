import { chmodSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { onDisk, statsOf } from "./disk.js";

/** A server that reloads meanwhile sees the old file or the new one, never half. @throws FileSystemError */
export function writeAtomically(path: string, text: string): void {
  const existing = statsOf(path);
  onDisk(() => {
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) {
      writeFileSync(path, text);
      return;
    }
    // Writing through a link keeps sites-enabled/ pointing at sites-available/.
    const destination = existing ? realpathSync(path) : path;
    const temporary = join(dirname(destination), `.${basename(destination)}.${crypto.randomUUID()}`);
    try {
      writeFileSync(temporary, text, { flag: "wx", flush: true, mode: existing?.mode });
      if (existing) chmodSync(temporary, existing.mode);
      renameSync(temporary, destination);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}
