import { attempt, FileSystemError, joinPath, type FileSystem } from "./file-system.js";

export const ACCESS_FILE_NAME = ".htaccess";
/** What downloads and Windows editors call it. */
export const SAVED_ACCESS_FILE_NAME = "htaccess.txt";

/** Links that lead to each other can give one folder a vast number of paths without any of them looping. */
const MAX_PATHS_TO_A_FOLDER = 100;

const KERNEL_FOLDERS = /^\/(proc|sys|dev)$/;

/** `folder` is relative to where the walk began: empty, or ending in a slash. */
export type Visit = { readonly folder: string } & (
  | { readonly kind: "searched"; readonly realPath: string; readonly hasAccessFile: boolean }
  | { readonly kind: "loop"; readonly realPath: string }
  | { readonly kind: "unreadable"; readonly reason: string }
);

/** Shallow folders first, then by name. Links are followed, since Apache obeys a `.htaccess` behind one. */
export function* walkFolders(top: string, fileSystem: FileSystem): Generator<Visit> {
  const queue = [{ folder: "", ancestors: [] as readonly string[] }];
  const pathCounts = new Map<string, number>();

  for (const { folder, ancestors } of queue) {
    const path = joinPath(top, folder);
    const found = attempt(() => ({ realPath: fileSystem.realPath(path), entries: fileSystem.list(path) }));
    if (found instanceof FileSystemError) {
      yield { kind: "unreadable", folder, reason: found.message };
      continue;
    }

    const { realPath, entries } = found;
    if (KERNEL_FOLDERS.test(realPath)) continue;
    const pathCount = (pathCounts.get(realPath) ?? 0) + 1;
    pathCounts.set(realPath, pathCount);
    if (ancestors.includes(realPath) || pathCount > MAX_PATHS_TO_A_FOLDER) {
      yield { kind: "loop", folder, realPath };
      continue;
    }

    // A dangling link counts too: it was meant to hold rules, and reading it will say what is wrong.
    const hasAccessFile = entries.some(
      ({ name, kind }) => name === ACCESS_FILE_NAME && (kind === "file" || kind === undefined),
    );
    yield { kind: "searched", folder, realPath, hasAccessFile };

    const names = entries.filter(({ kind }) => kind === "folder").map(({ name }) => name);
    const lineage = [...ancestors, realPath];
    for (const name of names.sort()) queue.push({ folder: `${folder}${name}/`, ancestors: lineage });
  }
}
