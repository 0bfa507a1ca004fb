import { startOf, type Report } from "../../diagnostics/diagnostic.js";
import { closeFolder, liesBelow } from "./closed-folder.js";
import { loadDiagnostics } from "./diagnostics.js";
import { attempt, FileSystemError, joinPath, type FileSystem } from "./file-system.js";
import { ACCESS_FILE_NAME, SAVED_ACCESS_FILE_NAME, walkFolders } from "./walk-folders.js";

export type Input =
  /** The file system, if any, serves the files that the text names. */
  | { readonly kind: "text"; readonly text: string; readonly name?: string; readonly fileSystem?: FileSystem }
  | { readonly kind: "file"; readonly folder: string; readonly name: string; readonly fileSystem: FileSystem }
  | { readonly kind: "folder"; readonly folder: string; readonly fileSystem: FileSystem };

export interface SourceFile {
  /** Its path from the input's folder. */
  readonly name: string;
  /** The folder part of that: empty, or ending in a slash. */
  readonly folder: string;
  readonly text: string;
}

const MAX_NAMES_SHOWN = 3;
/** A lone file may lie in a home folder, and must not cost a search of the whole disk. */
const MAX_FOLDERS_BELOW_A_FILE = 20_000;

/** The config files of the input, shallow folders first. `textName` is what to call input that is text. */
export function readInput(input: Input, textName: string, report: Report): SourceFile[] {
  if (input.kind === "text") return [{ name: textName, folder: "", text: input.text }];
  const { fileSystem } = input;

  const closed: string[] = [];
  const read = (folder: string, baseName: string): SourceFile[] => {
    const name = folder + baseName;
    const text = attempt(() => fileSystem.readFile(joinPath(input.folder, name)));
    if (!(text instanceof FileSystemError)) return [{ name, folder, text }];
    if (folder !== "") {
      closed.push(folder);
      return [{ name, folder, text: closeFolder(name, text.message, report) }];
    }
    report(loadDiagnostics["input-unreadable"](startOf(name), text.message));
    return [];
  };

  if (input.kind === "folder") {
    const folders = findGovernedFolders(input.folder, fileSystem, report);
    if (folders?.length === 0) {
      if (fileSystem.kindOf(joinPath(input.folder, SAVED_ACCESS_FILE_NAME)) === "file") {
        report(loadDiagnostics["access-file-misnamed"](startOf(SAVED_ACCESS_FILE_NAME)));
        return read("", SAVED_ACCESS_FILE_NAME);
      }
      report(loadDiagnostics["access-files-missing"](startOf(".")));
    }
    return (folders ?? []).flatMap((folder) =>
      liesBelow(closed, folder) ? [] : read(folder, ACCESS_FILE_NAME),
    );
  }
  const files = read("", input.name);
  // Under any other name the file is a copy, and its neighbours need not belong to the same site.
  if (files.length > 0 && input.name === ACCESS_FILE_NAME) reportFilesBelow(input.folder, fileSystem, report);
  return files;
}

/** Undefined when the top folder cannot be searched. */
function findGovernedFolders(top: string, fileSystem: FileSystem, report: Report): string[] | undefined {
  const visits = [...walkFolders(top, fileSystem)];
  const searched = visits.filter((visit) => visit.kind === "searched");
  const governed = searched.filter((visit) => visit.hasAccessFile).map(({ folder }) => folder);

  function leadsToRules(realPath: string): boolean {
    const destination = searched.find((visit) => visit.realPath === realPath)?.folder ?? "";
    // The top file governs every URL, by whatever link it goes.
    return governed.some((folder) => folder !== "" && folder.startsWith(destination));
  }

  for (const visit of visits) {
    const span = startOf(visit.folder || ".");
    if (visit.kind === "unreadable") {
      report(loadDiagnostics[visit.folder ? "folder-unreadable" : "input-unreadable"](span, visit.reason));
    } else if (visit.kind === "loop" && leadsToRules(visit.realPath)) {
      report(loadDiagnostics["folder-loops"](span));
    }
  }
  return visits[0]?.kind === "searched" ? governed : undefined;
}

function reportFilesBelow(top: string, fileSystem: FileSystem, report: Report): void {
  const names: string[] = [];
  let folderCount = 0;
  for (const visit of walkFolders(top, fileSystem)) {
    if (visit.kind === "searched" && visit.hasAccessFile && visit.folder)
      names.push(visit.folder + ACCESS_FILE_NAME);
    if (names.length > MAX_NAMES_SHOWN || ++folderCount >= MAX_FOLDERS_BELOW_A_FILE) break;
  }
  if (names.length === 0) return;
  const shown = names.slice(0, MAX_NAMES_SHOWN);
  report(
    loadDiagnostics["access-files-below"](startOf(ACCESS_FILE_NAME), shown, names.length > shown.length),
  );
}
