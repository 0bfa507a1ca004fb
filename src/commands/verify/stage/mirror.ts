import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { disk as localDisk, statsOf } from "../../../disk/disk.js";
import type { Disk } from "../../../flow/interpret/disk.js";
import { attempt, FileSystemError } from "../../../apache/load/file-system.js";
import { localPathOf, type Mount } from "../../../apache/load/mounted-files.js";
import { pathWithin } from "../../../paths.js";
import { StageError } from "./errors.js";
import type { Workspace } from "./workspace.js";

const SCRIPT_NAME = /\.(php\d?|phtml|phar|cgi|fcgi|pl|py)$/i;
const MAX_ENTRIES = 500_000;

const isLink = (path: string): boolean => localDisk.linkTarget(path) !== undefined;

/** The site's tree under one folder that stands for the server's `/`, with stubs for its files. */
export class Mirror {
  readonly top: string;
  /** As paths on the real server. */
  readonly files: string[] = [];
  readonly #folders = new Set<string>();
  readonly #seen = new Set<string>();

  constructor(
    readonly workspace: Workspace,
    readonly mounts: readonly Mount[],
  ) {
    this.top = workspace.makeFolder(join(workspace.folder, "site"));
  }

  readonly disk: Disk = {
    entryAt: (filePath) => {
      const path = this.pathOf(filePath) + (filePath.endsWith("/") ? "/" : "");
      const stats = filePath.includes("\0") ? undefined : statsOf(path);
      return (
        stats && {
          kind: stats.isDirectory() ? "folder" : "file",
          size: stats.size,
          modified: stats.mtime,
          isExecutable: (stats.mode & 0o111) !== 0,
          link: isLink(path) ? "owned" : undefined,
        }
      );
    },
    // Only the real servers check passwords.
    acceptsPassword: () => false,
  };

  pathOf(realPath: string): string {
    return this.top + resolve("/", realPath);
  }

  /** Moves a path as a config writes it, with any wildcards, variables and last slash. */
  move(path: string): string {
    return path.startsWith(this.top)
      ? path
      : this.pathOf(path).replace(/\/$/, "") + (path.endsWith("/") ? "/" : "");
  }

  /** Moves the site's folders wherever a text names them, in patterns too. A lone name could be a URL's, and stays. */
  moveWithin(text: string): string {
    const folders = [...this.#folders]
      .filter((folder) => folder.lastIndexOf("/") > 0)
      .map((folder) => folder.replace(/[^\w/]/g, (sign) => `\\\\?[\\${sign}]`));
    if (folders.length === 0) return text;
    return text.replace(
      new RegExp(`(?<![\\w./}-])(?:${folders.join("|")})(?![\\w.-])`, "g"),
      (found) => this.top + found,
    );
  }

  restore(text: string): string {
    return text.replaceAll(this.top, "");
  }

  /** Declares a place that the site is served from. */
  addRoot(realPath: string): void {
    this.#folders.add(resolve("/", realPath));
  }

  copyTree(realPath: string): void {
    const links: string[] = [];
    this.#copy(resolve("/", realPath), links);
    // The list grows while it is read.
    for (const link of links) this.#copyLink(link, links);
  }

  addStub(realPath: string, { isEmpty = false, isExecutable = false } = {}): void {
    const path = this.pathOf(realPath);
    if (fs.existsSync(path)) return;
    const marker = SCRIPT_NAME.test(realPath) ? "<?php // a2n-script-source " : "";
    this.workspace.write(path, isEmpty ? "" : `${marker}file ${realPath}\n`, isExecutable ? 0o755 : 0o644);
    this.files.push(realPath);
  }

  /** For a file that the servers themselves read, such as a password file. It lies where no request reaches it. */
  keep(realPath: string, text: string | undefined): string {
    const path = join(this.workspace.folder, "kept", resolve("/", realPath));
    return text === undefined ? path : this.workspace.write(path, text);
  }

  #copy(realPath: string, links: string[]): void {
    if (this.#seen.has(realPath) || isLink(this.pathOf(realPath))) return;
    if (this.#seen.add(realPath).size > MAX_ENTRIES)
      throw new StageError(`The site has over ${MAX_ENTRIES} files. Verify a copy without its bulk.`);
    const local = localPathOf(realPath, this.mounts);
    const stats = local === this.workspace.folder ? undefined : statsOf(local);
    // Access files are written from what was loaded, with their back ends replaced.
    if (stats?.isFile() && basename(realPath) !== ".htaccess")
      this.addStub(realPath, { isEmpty: stats.size === 0, isExecutable: (stats.mode & 0o111) !== 0 });
    if (!stats?.isDirectory()) return;
    this.workspace.makeFolder(this.pathOf(realPath));
    const entries = attempt(() => localDisk.list(local));
    for (const entry of entries instanceof FileSystemError ? [] : entries) {
      if (entry.isLink && entry.name !== ".htaccess") links.push(join(realPath, entry.name));
      else this.#copy(join(realPath, entry.name), links);
    }
  }

  /** Every link leads into the mirror, so no request can reach a real file. */
  #copyLink(realPath: string, links: string[]): void {
    const local = localPathOf(realPath, this.mounts);
    const written = localDisk.linkTarget(local);
    const path = this.pathOf(realPath);
    if (written === undefined || fs.existsSync(path) || isLink(path)) return;
    const reached = resolve(dirname(local), written);
    const mount = this.mounts.find(({ localPath }) => pathWithin(localPath, reached) !== undefined);
    const outside = isAbsolute(written) ? written : reached;
    const target = mount ? join(mount.serverPath, pathWithin(mount.localPath, reached) ?? "") : outside;
    this.#copy(resolve(target), links);
    this.workspace.link(path, this.pathOf(target));
    if (statsOf(path)?.isFile()) this.files.push(realPath);
  }
}
