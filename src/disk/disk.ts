import {
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
  type Dirent,
  type Stats,
} from "node:fs";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import {
  attempt,
  FileSystemError,
  MissingFileError,
  type FileKind,
  type FileSystem,
} from "../load/file-system.js";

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

export const disk: FileSystem = {
  kindOf: (path) => kindOfEntry(statsOf(path)),
  readFile: (path) => onDisk(() => readFileSync(path, "utf8")),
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
