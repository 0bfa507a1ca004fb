import { lstatSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onDisk } from "../disk/disk.js";
import { writeAtomically } from "../disk/write-atomically.js";
import { FileSystemError } from "../apache/load/file-system.js";
import { isWithin } from "../commands/migrate/output-folder.js";
import type { OutputFile } from "../target/target.js";
import { UsageError } from "./exit-status.js";

/** Even a file that a2n wrote may have been edited since, so only one that would not change may be there. */
function isInTheWay(path: string, content: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !(stats.isFile() && readFileSync(path, "utf8") === content);
}

/** Adds the files to a folder, which may hold others. It writes none if any is in the way. */
export function writeFolder(folder: string, files: readonly OutputFile[], flag = "--out"): void {
  const placed = files.map(({ path, content }) => ({ path: join(folder, path), content }));
  try {
    for (const { path, content } of placed) {
      if (!isWithin(folder, path)) throw new FileSystemError(`the target's file ${path} lies outside it`);
      if (onDisk(() => isInTheWay(path, content)))
        throw new UsageError(`Will not write over ${path}. Move it away, or give ${flag} another folder.`);
    }
    for (const { path, content } of placed) {
      onDisk(() => mkdirSync(dirname(path), { recursive: true }));
      writeAtomically(path, content);
    }
  } catch (error) {
    throw error instanceof FileSystemError
      ? new UsageError(`Cannot write to ${folder}: ${error.message}.`)
      : error;
  }
}
