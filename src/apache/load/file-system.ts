import { markStrayBytes } from "../parse/encodings.js";
import type { FileKind } from "../../paths.js";

export interface FolderEntry {
  readonly name: string;
  readonly isLink: boolean;
  /** For a link, the kind of what it leads to. Undefined when that is missing. */
  readonly kind: FileKind | undefined;
}

/** Its message is the reason alone, such as "permission denied". */
export class FileSystemError extends Error {}

export class MissingFileError extends FileSystemError {}

/** All that loading asks of a disk. Paths are joined with `/`, and links are followed. */
export interface FileSystem {
  /** Undefined when nothing can be found there. */
  readonly kindOf: (path: string) => FileKind | undefined;
  /** @throws FileSystemError */
  readonly readFile: (path: string) => string;
  /** @throws FileSystemError */
  readonly list: (folder: string) => readonly FolderEntry[];
  /** What a link holds, as written. Undefined for anything else. */
  readonly linkTarget: (path: string) => string | undefined;
  /** The one name that all paths to the same place share. @throws FileSystemError */
  readonly realPath: (path: string) => string;
}

function missing(): never {
  throw new MissingFileError("no files were given with the text");
}

export const NO_FILES: FileSystem = {
  kindOf: () => undefined,
  linkTarget: () => undefined,
  readFile: missing,
  list: missing,
  realPath: missing,
};

export const joinPath = (folder: string, name: string): string =>
  folder.endsWith("/") ? folder + name : `${folder}/${name}`;

/** Gives the failure as a value, since a caller always has something to say about it. */
export function attempt<Result>(operation: () => Result): Result | FileSystemError {
  try {
    return operation();
  } catch (error) {
    if (error instanceof FileSystemError) return error;
    throw error;
  }
}

/** Undefined when it cannot be read. */
export function textAt(path: string, files: FileSystem): string | undefined {
  // Reading a device or a pipe might never end.
  if (files.kindOf(path) !== "file") return undefined;
  const text = attempt(() => files.readFile(path));
  return text instanceof FileSystemError ? undefined : markStrayBytes(text);
}

export function namesIn(folder: string, files: FileSystem): string[] {
  const entries = attempt(() => files.list(folder));
  return entries instanceof FileSystemError ? [] : entries.map(({ name }) => name);
}
