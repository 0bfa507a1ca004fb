import type { Options } from "../../target/options.js";
import { joinPath, NO_FILES, textAt, type FileSystem } from "./file-system.js";
import { resolveModules } from "./modules.js";
import { mountFiles } from "./mounted-files.js";
import { DEBIAN_ROOT, sysrootMounts } from "./server/server-files.js";
import { pathWithin, resolvePath } from "../../paths.js";

export const DEFAULT_ENVIRONMENT = { APACHE_LOG_DIR: "/var/log/apache2" };

/** The directives that Apache has. Lowering keeps their table. */
export interface Vocabulary {
  readonly isKnown: (name: string, modules: ReadonlySet<string>) => boolean;
  readonly mostArguments: (name: string) => number;
}

/** What is known of the Apache host that the config was written for. Paths are the host's own. */
export interface Host {
  readonly vocabulary: Vocabulary;
  readonly modules: ReadonlySet<string>;
  /** False when the config itself lists them. */
  readonly assumesModules: boolean;
  /** True while it reads its own config, and false for `.htaccess` files, which it reads for each request. */
  readonly isStarting: boolean;
  /** The names for which `<IfDefine>` holds. */
  readonly defines: ReadonlySet<string>;
  /** What `${NAME}` stands for. */
  readonly variable: (name: string) => string | undefined;
  readonly hasFile: (filePath: string) => boolean;
  readonly readFile: (filePath: string) => string | undefined;
}

/** The host of `.htaccess` input. `inputFolder` may be a copy of the site, so paths into the site are looked up in it. */
export function describeHost(
  options: Options,
  vocabulary: Vocabulary,
  disk: FileSystem = NO_FILES,
  inputFolder?: string,
): Host {
  const siteFolder = resolvePath(options.root, options.base.slice(1));
  const serverFiles = mountFiles(disk, sysrootMounts(options.sysroot, disk));
  const variables = new Map(Object.entries({ ...DEFAULT_ENVIRONMENT, ...options.defines }));

  function locate(filePath: string): [string, FileSystem] {
    const path = resolvePath(DEBIAN_ROOT, filePath);
    const inSite = pathWithin(siteFolder, path);
    return inputFolder === undefined || inSite === undefined
      ? [path, serverFiles]
      : [joinPath(inputFolder, inSite), disk];
  }

  return {
    vocabulary,
    modules: resolveModules(options.modules),
    assumesModules: true,
    isStarting: false,
    defines: new Set(variables.keys()),
    variable: (name) => variables.get(name),
    hasFile(filePath) {
      const [path, files] = locate(filePath);
      return files.kindOf(path) !== undefined;
    },
    readFile: (filePath) => textAt(...locate(filePath)),
  };
}
