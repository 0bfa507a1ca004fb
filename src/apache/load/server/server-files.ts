import { attempt, FileSystemError, joinPath, NO_FILES, type FileSystem } from "../file-system.js";
import { localPathOf, mountFiles, type Mount } from "../mounted-files.js";
import type { Input } from "../read-input.js";
import { baseNameOf, pathWithin, resolvePath } from "../../../paths.js";

export const DEBIAN_ROOT = "/etc/apache2";
const RED_HAT_ROOT = "/etc/httpd";

/** Config that lies here is no copy, even where its ServerRoot is elsewhere, as on Alpine and macOS. */
const INSTALLED_FOLDERS = [DEBIAN_ROOT, RED_HAT_ROOT, "/private/etc/apache2"];
const DEBIAN_SUBFOLDER = /^(sites|conf|mods)-(available|enabled)$/;
const RED_HAT_SUBFOLDER = /^conf(\.d|\.modules\.d)?$/;

function realPathOr(path: string, files: FileSystem): string {
  const real = attempt(() => files.realPath(path));
  return real instanceof FileSystemError ? path : real;
}

export const sysrootMounts = (sysroot: string | undefined, files: FileSystem): Mount[] =>
  sysroot === undefined ? [] : [{ serverPath: "/", localPath: realPathOr(sysroot, files) }];

/** Where the input lies among the server's files, and so where each path that the config names is found. */
export class ServerFiles {
  /** The input's folder, as a path that `files` understands. Undefined for text. */
  readonly inputFolder: string | undefined;
  /** The folder that holds the server's config: the input's, or the one above `conf/` or `sites-enabled/`. */
  readonly configFolder: string | undefined;
  readonly #disk: FileSystem;
  readonly #localInput: string | undefined;
  readonly #fixedMounts: readonly Mount[];
  /** `configFolder`, when it may be a copy of the ServerRoot. */
  readonly #copy: string | undefined;
  readonly #isMain: boolean;
  #mounts: readonly Mount[] = [];
  #files = NO_FILES;
  #serverRoot = DEBIAN_ROOT;

  constructor(input: Input, mainName: string | undefined, sysroot: string | undefined) {
    this.#disk = input.fileSystem ?? NO_FILES;
    this.#isMain = mainName !== undefined;
    const mounts = sysrootMounts(sysroot, this.#disk);
    let root = mainName?.endsWith("httpd.conf") ? RED_HAT_ROOT : DEBIAN_ROOT;

    if (input.kind !== "text") {
      const local = realPathOr(input.folder, this.#disk);
      const inSysroot = mounts[0] && pathWithin(mounts[0].localPath, local);
      const folder = inSysroot === undefined ? local : `/${inSysroot}`;
      const isRedHat =
        RED_HAT_SUBFOLDER.test(baseNameOf(folder)) && mainName !== "apache2.conf" && !mainName?.includes("/");
      const top = isRedHat || DEBIAN_SUBFOLDER.test(baseNameOf(folder)) ? resolvePath(folder, "..") : folder;
      const isInstalled =
        inSysroot !== undefined || (sysroot === undefined && INSTALLED_FOLDERS.includes(top));

      if (isRedHat) root = RED_HAT_ROOT;
      if (isInstalled && top !== "/" && (this.#isMain || top !== folder)) root = top;
      if (sysroot !== undefined && !isInstalled) mounts.unshift({ serverPath: top, localPath: top });
      this.#localInput = local;
      this.#copy = isInstalled ? undefined : top;
      this.inputFolder = folder;
      this.configFolder = top;
    }
    this.#fixedMounts = mounts;
    this.setServerRoot(root);
  }

  get serverRoot(): string {
    return this.#serverRoot;
  }

  /** It takes the server's absolute paths. */
  get files(): FileSystem {
    return this.#files;
  }

  setServerRoot(path: string): void {
    this.#serverRoot = this.resolve(path);
    this.#mounts = [...this.#mountsOfCopy(), ...this.#fixedMounts];
    this.#files = mountFiles(this.#disk, this.#mounts);
  }

  resolve(path: string): string {
    return resolvePath(this.#serverRoot, path);
  }

  /** What spans call the file. */
  nameOf(path: string): string {
    if (this.#localInput === undefined) return path;
    return pathWithin(this.#localInput, localPathOf(path, this.#mounts)) ?? path;
  }

  #mountsOfCopy(): Mount[] {
    const copy = this.#copy;
    const root = this.#serverRoot;
    if (copy === undefined || pathWithin(realPathOr(root, this.#disk), copy) !== undefined) return [];
    // A file that a whole server's copy lacks must not be made up for by this machine's own Apache.
    if (this.#isMain) return [{ serverPath: root, localPath: copy }];
    const entries = attempt(() => this.#disk.list(copy));
    if (entries instanceof FileSystemError) return [];
    return entries
      .filter(({ isLink }) => !isLink)
      .map(({ name }) => ({ serverPath: joinPath(root, name), localPath: joinPath(copy, name) }));
  }
}
