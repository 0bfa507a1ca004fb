import { attempt, FileSystemError, joinPath, type FileSystem } from "./file-system.js";
import { pathWithin, resolvePath, segmentsOf, type FileKind } from "../../paths.js";

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** A folder here that stands for one on the Apache host. */
export interface Mount {
  readonly serverPath: string;
  readonly localPath: string;
}

/** The first mount that holds the path decides. */
export function localPathOf(path: string, mounts: readonly Mount[]): string {
  for (const { serverPath, localPath } of mounts) {
    const rest = pathWithin(serverPath, path);
    if (rest !== undefined) return rest === "" ? localPath : joinPath(localPath, rest);
  }
  return path;
}

/** The files as the Apache host sees them. Links are followed here, so that their targets pass through the mounts too. */
export function mountFiles(files: FileSystem, mounts: readonly Mount[]): FileSystem {
  if (mounts.length === 0) return files;
  const targets = new Map<string, string | undefined>();

  function linkTarget(path: string): string | undefined {
    if (!targets.has(path)) {
      const leadsToMount = mounts.some(({ serverPath }) => pathWithin(path, serverPath) !== undefined);
      targets.set(path, leadsToMount ? undefined : files.linkTarget(localPathOf(path, mounts)));
    }
    return targets.get(path);
  }

  function realPath(path: string): string {
    const pending = segmentsOf(path);
    let reached = "/";
    let linkCount = 0;
    for (let segment = pending.shift(); segment !== undefined; segment = pending.shift()) {
      const next = resolvePath(reached, segment);
      const target = linkTarget(next);
      if (target === undefined) {
        reached = next;
        continue;
      }
      if (++linkCount > MAX_LINKS) throw new FileSystemError("too many symbolic links encountered");
      if (target.startsWith("/")) reached = "/";
      pending.unshift(...segmentsOf(target));
    }
    return reached;
  }

  const locate = (path: string): string => localPathOf(realPath(path), mounts);

  function kindOf(path: string): FileKind | undefined {
    const local = attempt(() => locate(path));
    return local instanceof FileSystemError ? undefined : files.kindOf(local);
  }

  return {
    kindOf,
    linkTarget,
    realPath,
    readFile: (path) => files.readFile(locate(path)),
    list: (folder) =>
      files
        .list(locate(folder))
        .map((entry) => (entry.isLink ? { ...entry, kind: kindOf(joinPath(folder, entry.name)) } : entry)),
  };
}
