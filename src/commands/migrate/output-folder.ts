import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { onDisk, statsOf } from "../../disk/disk.js";
import { FileSystemError } from "../../apache/load/file-system.js";
import type { OutputFile } from "../../target/target.js";

interface FileToWrite extends OutputFile {
  /** Such a file is for its owner's eyes alone. */
  readonly holdsSecrets?: boolean;
  readonly isExecutable?: boolean;
}

/** The path with its links resolved, as far as it exists. */
export function realPathOf(path: string): string {
  const absolute = resolve(path);
  return statsOf(absolute) || dirname(absolute) === absolute
    ? onDisk(() => realpathSync(absolute))
    : join(realPathOf(dirname(absolute)), basename(absolute));
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== "..";
}

export const isOccupied = (folder: string): boolean =>
  statsOf(folder) !== undefined && onDisk(() => readdirSync(folder)).length > 0;

/** @throws FileSystemError */
export function writeFiles(folder: string, files: readonly FileToWrite[]): void {
  for (const { path, content, holdsSecrets, isExecutable } of files) {
    const destination = resolve(folder, path);
    if (!isWithin(folder, destination))
      throw new FileSystemError(`the target's file ${path} lies outside it`);
    onDisk(() => {
      mkdirSync(dirname(destination), { recursive: true });
      writeFileSync(destination, content, {
        flag: "wx",
        mode: holdsSecrets ? 0o600 : isExecutable ? 0o755 : 0o666,
      });
    });
  }
}

function nearestFolder(path: string): string {
  return statsOf(path) ? path : nearestFolder(dirname(path));
}

/** Lends a temporary folder beside `out`, from which a rename reaches it. @throws FileSystemError */
export async function withWorkFolder<Result>(
  out: string,
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  const makeIn = (parent: string) => onDisk(() => mkdtempSync(join(parent, ".a2n-")));
  const make = (): string => {
    const parent = nearestFolder(dirname(out));
    const existing = statsOf(out);
    // A folder that is mounted, or that was made for this user by another, has no room beside it.
    if (existing && existing.dev !== statsOf(parent)?.dev) return makeIn(out);
    try {
      return makeIn(parent);
    } catch (error) {
      if (existing) return makeIn(out);
      throw error;
    }
  };
  const folder = make();
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function refuseObstacles(out: string, path: string, isFolder = false): void {
  if (dirname(path) !== ".") refuseObstacles(out, dirname(path), true);
  const stats = onDisk(() => lstatSync(join(out, path), { throwIfNoEntry: false }));
  if (stats && stats.isDirectory() !== isFolder) {
    throw new FileSystemError(`${path} is in the way, being ${isFolder ? "a file or a link" : "a folder"}`);
  }
}

/** It never yields, so no signal handler can run between its renames. @throws FileSystemError */
export function moveIntoPlace(staged: string, out: string, paths: readonly string[]): void {
  const move = (from: string, to: string) => {
    onDisk(() => {
      mkdirSync(dirname(to), { recursive: true });
      renameSync(from, to);
    });
  };
  if (!statsOf(out)) {
    move(staged, out);
    return;
  }
  for (const path of paths) refuseObstacles(out, path);
  for (const path of paths) move(join(staged, path), join(out, path));
}

export const absolutePathOf = (path: string): string => resolve(path);
