import { remembering } from "../../remember.js";
import { attempt, FileSystemError, joinPath, textAt, type FileSystem } from "./file-system.js";
import { walkFolders } from "./walk-folders.js";

export const SCRIPT_NAME: RegExp = /\.(?:php\d?|phtml|inc|module|cgi|pl|pm|py|rb|sh)$/i;
/** A lone `.htaccess` may lie in a home folder, and must not cost a search of the whole disk. */
const MOST_FOLDERS = 20_000;

function search(top: string, files: FileSystem, words: RegExp): boolean {
  let folderCount = 0;
  for (const visit of walkFolders(top, files)) {
    if (++folderCount > MOST_FOLDERS) break;
    const folder = joinPath(top, visit.folder);
    const entries = visit.kind === "searched" ? attempt(() => files.list(folder)) : [];
    if (entries instanceof FileSystemError) continue;
    const scripts = entries.filter(({ name }) => SCRIPT_NAME.test(name));
    if (scripts.some(({ name }) => words.test(textAt(joinPath(folder, name), files) ?? ""))) return true;
  }
  return false;
}

/** Whether a script in or below a folder names `REDIRECT_URL` or `REDIRECT_QUERY_STRING`. Hosts often share folders. */
export const redirectUrlSearch = (files: FileSystem): ((folder: string) => boolean) =>
  remembering((folder: string) => search(folder, files, /\bREDIRECT_(?:URL|QUERY_STRING)\b/));
