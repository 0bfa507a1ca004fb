import type { Options } from "../options.js";
import { attempt, FileSystemError, joinPath, type FileSystem } from "./file-system.js";
import { resolveModules } from "./modules.js";

const SERVER_ROOT = "/etc/apache2";
const DEFAULT_DEFINES = { APACHE_LOG_DIR: "/var/log/apache2" };

/** What is known of the Apache host that the config was written for. Paths are the host's own. */
export interface Host {
  readonly modules: ReadonlySet<string>;
  readonly defines: ReadonlyMap<string, string>;
  readonly hasFile: (filePath: string) => boolean;
  readonly readFile: (filePath: string) => string | undefined;
}

/** `inputFolder` may be a copy of the site, so the host's paths into the site are looked up in it. */
export function describeHost(options: Options, fileSystem?: FileSystem, inputFolder?: string): Host {
  const siteFolder = joinPath(options.root, options.base.slice(1));

  function localPath(filePath: string): string {
    const absolute = filePath.startsWith("/") ? filePath : joinPath(SERVER_ROOT, filePath);
    const isInSite = inputFolder !== undefined && absolute.startsWith(siteFolder);
    return isInSite ? joinPath(inputFolder, absolute.slice(siteFolder.length)) : absolute;
  }

  return {
    modules: resolveModules(options.modules),
    defines: new Map(Object.entries({ ...DEFAULT_DEFINES, ...options.defines })),
    hasFile: (filePath) => fileSystem?.kindOf(localPath(filePath)) !== undefined,
    readFile(filePath) {
      const path = localPath(filePath);
      // Reading a device or a pipe might never end.
      if (fileSystem?.kindOf(path) !== "file") return undefined;
      const text = attempt(() => fileSystem.readFile(path));
      return text instanceof FileSystemError ? undefined : text;
    },
  };
}
