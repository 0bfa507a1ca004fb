import {
  closeSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  readSync,
  realpathSync,
  statSync,
  type Dirent,
  type Stats,
} from "node:fs";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { attempt, FileSystemError, MissingFileError, type FileSystem } from "../apache/load/file-system.js";
import type { FileKind } from "../paths.js";
import { decode } from "../apache/parse/encodings.js";
import { MAX_FILE_SIZE, TOO_LARGE } from "../apache/parse/limits.js";

const CHUNK_SIZE = 64 * 1024;

/** Runs one of Node's file operations, and turns its failure into a FileSystemError. */
export function onDisk<Result>(operation: () => Result): Result {
  try {
    return operation();
  } catch (cause) {
    const { code, errno, message } = cause as NodeJS.ErrnoException;
    const Failure = code === "ENOENT" ? MissingFileError : FileSystemError;
    throw new Failure(getSystemErrorMap().get(errno ?? 0)?.[1] ?? message, { cause });
  }
}

/** Undefined when nothing can be found there, for whatever reason. */
export function statsOf(path: string): Stats | undefined {
  const stats = attempt(() => onDisk(() => statSync(path)));
  return stats instanceof FileSystemError ? undefined : stats;
}

function kindOfEntry(entry: Stats | Dirent | undefined): FileKind | undefined {
  if (!entry) return undefined;
  return entry.isDirectory() ? "folder" : entry.isFile() ? "file" : "other";
}

/** In chunks, since a pipe or a device does not tell its size. */
function readWithinLimit(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const chunks: Buffer[] = [];
    const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
    for (let size = 0; size <= MAX_FILE_SIZE;) {
      const count = readSync(descriptor, buffer);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, count)));
      size += count;
    }
    throw new FileSystemError(TOO_LARGE);
  } finally {
    closeSync(descriptor);
  }
}

export const disk: FileSystem = {
  kindOf: (path) => kindOfEntry(statsOf(path)),
  readFile: (path) => decode(onDisk(() => readWithinLimit(path))),
  realPath: (path) => onDisk(() => realpathSync.native(path)),
  linkTarget(path) {
    const target = attempt(() =>
      onDisk(() =>
        lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined,
      ),
    );
    return target instanceof FileSystemError ? undefined : target;
  },
  list: (folder) =>
    onDisk(() => readdirSync(folder, { withFileTypes: true })).map((entry) => ({
      name: entry.name,
      isLink: entry.isSymbolicLink(),
      kind: kindOfEntry(entry.isSymbolicLink() ? statsOf(join(folder, entry.name)) : entry),
    })),
};
