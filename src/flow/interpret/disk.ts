import type { DiskTest } from "../condition.js";
import type { FileKind } from "../../paths.js";
import { fromBytes } from "../../regex/bytes.js";

/** For a link, all but `link` describe what it leads to. */
export interface DiskEntry {
  readonly kind: FileKind;
  readonly size: number;
  readonly modified: Date;
  readonly isExecutable: boolean;
  /** Present for a symbolic link: whether its target has the same owner. */
  readonly link?: "owned" | "foreign" | undefined;
}

/** All that answering a request asks of a disk. Paths and names are text, not bytes. */
export interface Disk {
  /** Undefined when nothing can be found there. */
  readonly entryAt: (filePath: string) => DiskEntry | undefined;
  readonly acceptsPassword: (userFile: string, user: string, password: string) => boolean;
}

/** Where a URL path leads on disk; see the facts of the same names. */
export interface Walk {
  readonly file: string;
  readonly pathInfo: string;
  readonly diskFile: string;
  readonly entry: DiskEntry | undefined;
  /** The links that were followed on the way. */
  readonly links: readonly NonNullable<DiskEntry["link"]>[];
}

export function walk(disk: Disk, rootBytes: string, path: string): Walk {
  const links: Walk["links"][number][] = [];
  for (let end = 0; ;) {
    const slash = path.indexOf("/", end + 1);
    end = slash < 0 ? path.length : slash;
    const file = path.slice(0, end);
    const diskFile = rootBytes.replace(/\/$/, "") + file;
    const entry = disk.entryAt(fromBytes(diskFile));
    if (entry?.link) links.push(entry.link);
    if (slash < 0 || entry?.kind !== "folder")
      return { file, pathInfo: path.slice(end), diskFile, entry, links };
  }
}

/** The walk for a path that as a whole stands for this place on disk. */
export function walkAlias(disk: Disk, placeBytes: string, path: string): Walk {
  const found = walk(disk, "", placeBytes.replace(/\/{2,}/g, "/"));
  const file = path.endsWith(found.pathInfo) ? path.slice(0, path.length - found.pathInfo.length) : path;
  return { ...found, file };
}

export function passesDiskTest(disk: Disk, test: DiskTest, pathBytes: string): boolean {
  const entry = disk.entryAt(fromBytes(pathBytes));
  if (!entry) return false;
  switch (test) {
    case "exists":
      return true;
    case "file":
    case "folder":
      return entry.kind === test;
    case "non-empty-file":
      return entry.kind === "file" && entry.size > 0;
    case "link":
      return entry.link !== undefined;
    case "executable":
      return entry.isExecutable;
  }
}
