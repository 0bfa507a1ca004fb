import { pathWithin } from "../../paths.js";
import { remembering } from "../../remember.js";
import { attempt, FileSystemError, joinPath, textAt, type FileSystem } from "./file-system.js";
import { walkFolders } from "./walk-folders.js";

/** What can be seen of the sites' own files, by their paths on the Apache host. */
export interface SiteFiles {
  /** The folders in and below this one: empty for itself, or ending in a slash. */
  readonly foldersIn: (directory: string) => readonly string[];
  readonly kindOf: FileSystem["kindOf"];
  /** Whether a script in or below this folder names `REDIRECT_URL` or `REDIRECT_QUERY_STRING`. */
  readonly namesRedirectUrl: (directory: string) => boolean;
  readonly namesServerPort: (directory: string) => boolean;
  readonly hasLegacyText: (directory: string) => boolean;
  readonly hasPhpTwice: (directory: string) => boolean;
  /** The extensions of the files in and below this folder, in lower case. */
  readonly extensionsIn: (directory: string) => ReadonlySet<string>;
  readonly textOf: (path: string) => string | undefined;
}

export const NO_SITE_FILES: SiteFiles = {
  foldersIn: () => [],
  kindOf: () => undefined,
  namesRedirectUrl: () => false,
  namesServerPort: () => false,
  hasLegacyText: () => false,
  hasPhpTwice: () => false,
  extensionsIn: () => new Set(),
  textOf: () => undefined,
};

export const SCRIPT_NAME = /\.(?:php\d?|phtml|inc|module|cgi|pl|pm|py|rb|sh)$/i;
const REDIRECT_URL = /\bREDIRECT_(?:URL|QUERY_STRING)\b/;
const TEXT_NAME = /\.(?:s?html?|txt|css|js|xml)$/i;
/** A byte that is not UTF-8, or a page that names another encoding. */
const LEGACY_TEXT = /\uFFFD|<meta[^>]{0,80}charset=["']?(?!utf-?8)\w/i;
/** A lone `.htaccess` may lie in a home folder, and must not cost a search of the whole disk. */
const MOST_FOLDERS = 20_000;

/** Hosts often share folders, so each is searched once. */
export function siteFilesIn(files: FileSystem): SiteFiles {
  const foldersIn = remembering((directory) => {
    const found: string[] = [];
    for (const { kind, folder } of walkFolders(directory, files))
      if (kind === "searched" && found.push(folder) >= MOST_FOLDERS) break;
    return found;
  });
  const filesIn = remembering((directory) =>
    foldersIn(directory).flatMap((below) => {
      const folder = joinPath(directory, below);
      const entries = attempt(() => files.list(folder));
      return entries instanceof FileSystemError ? [] : entries.map(({ name }) => joinPath(folder, name));
    }),
  );
  const textOf = (path: string): string | undefined => textAt(path, files);
  const hasScriptWith = (words: RegExp): ((directory: string) => boolean) =>
    remembering((directory) =>
      filesIn(directory).some((path) => SCRIPT_NAME.test(path) && words.test(textOf(path) ?? "")),
    );
  return {
    foldersIn,
    kindOf: files.kindOf,
    namesRedirectUrl: hasScriptWith(REDIRECT_URL),
    namesServerPort: hasScriptWith(/\bSERVER_PORT\b/),
    hasLegacyText: remembering((directory) =>
      filesIn(directory).some((path) => TEXT_NAME.test(path) && LEGACY_TEXT.test(textOf(path) ?? "")),
    ),
    hasPhpTwice: remembering((directory) =>
      filesIn(directory).some((path) => /\.php.*\.php$/i.test(path.slice(directory.length))),
    ),
    extensionsIn: remembering(
      (directory) =>
        new Set(filesIn(directory).flatMap((path) => /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? [])),
    ),
    textOf,
  };
}

/** For `.htaccess` input, whose `folder` here stands for the URL folder `base` of the document root. */
export function copiedSiteFiles(files: FileSystem, folder: string, root: string, base: string): SiteFiles {
  const here = siteFilesIn(files);
  return {
    foldersIn: () => here.foldersIn(folder).map((below) => base.slice(1) + below),
    kindOf(path) {
      const rest = pathWithin(joinPath(root, base.slice(1)), path);
      return rest === undefined ? undefined : here.kindOf(joinPath(folder, rest));
    },
    namesRedirectUrl: () => here.namesRedirectUrl(folder),
    namesServerPort: () => here.namesServerPort(folder),
    hasLegacyText: () => here.hasLegacyText(folder),
    hasPhpTwice: () => here.hasPhpTwice(folder),
    extensionsIn: () => here.extensionsIn(folder),
    textOf(path) {
      const rest = pathWithin(joinPath(root, base.slice(1)), path);
      return rest === undefined ? undefined : here.textOf(joinPath(folder, rest));
    },
  };
}
