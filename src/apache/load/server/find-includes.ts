import type { Report, Span } from "../../../diagnostics/diagnostic.js";
import { loadDiagnostics } from "../diagnostics.js";
import {
  attempt,
  FileSystemError,
  joinPath,
  MissingFileError,
  type FileSystem,
  type FolderEntry,
} from "../file-system.js";
import { hasWildcard, segmentsOf } from "../../../paths.js";

/** As `fnmatch` with FNM_PERIOD: no wildcard matches the dot of a hidden file. */
function matcherOf(glob: string): (name: string) => boolean {
  const source = glob.replace(
    /\*+|\[([!^]?)(.[^\]]*)\]|\\?(.)/gs,
    (token, not: string, set?: string, character?: string) => {
      if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/[\\\]]/g, "\\$&")}]`;
      if (character === undefined) return ".*";
      return token === "?" ? "." : character.replace(/\W/, "\\$&");
    },
  );
  try {
    const pattern = new RegExp(`^${glob.startsWith(".") ? "" : "(?!\\.)"}${source}$`, "s");
    return (name) => pattern.test(name);
  } catch {
    // A range that runs backwards holds nothing.
    return () => false;
  }
}

/** What is made of a path that leads to nothing: `IncludeOptional` expects it, and `--skip-missing` puts up with it. */
export type IfMissing = "fail" | "optional" | "skip";

/** The files that an `Include` of this absolute path reads, in Apache's order. */
export function findIncludes(
  pattern: string,
  ifMissing: IfMissing,
  span: Span,
  files: FileSystem,
  report: Report,
): string[] {
  const isOptional = ifMissing === "optional";

  function fail(path: string, error: FileSystemError): [] {
    report(
      ifMissing !== "fail" && error instanceof MissingFileError
        ? loadDiagnostics[isOptional ? "include-skipped" : "missing-skipped"](span, path)
        : loadDiagnostics["include-unreadable"](span, path, error.message),
    );
    return [];
  }

  function list(folder: string): FolderEntry[] | undefined {
    const entries = attempt(() => files.list(folder));
    if (!(entries instanceof FileSystemError)) return entries.toSorted((a, b) => (a.name < b.name ? -1 : 1));
    fail(folder, entries);
    return undefined;
  }

  function filesAt(path: string, isLink: boolean, ancestors: readonly string[]): string[] {
    const kind = files.kindOf(path);
    if (kind === "file") return [path];
    if (kind === "other") {
      return files.realPath(path) === "/dev/null"
        ? []
        : fail(path, new FileSystemError("it is not a regular file"));
    }
    if (kind === undefined && isLink && isOptional) {
      report(loadDiagnostics["include-link-broken"](span, path));
      return [];
    }
    // Where nothing is found, the attempt to list it gives the reason.
    const entries = list(path);
    if (!entries) return [];
    const realPath = files.realPath(path);
    if (ancestors.includes(realPath))
      return fail(path, new FileSystemError("it leads back to a folder above it"));
    return entries.flatMap((entry) =>
      filesAt(joinPath(path, entry.name), entry.isLink, [...ancestors, realPath]),
    );
  }

  function expand(path: string, isLink: boolean, [segment, ...rest]: readonly string[]): string[] {
    if (segment === undefined) return filesAt(path, isLink, []);
    if (!hasWildcard(segment)) return expand(joinPath(path, segment), false, rest);

    const matches = matcherOf(segment);
    // Partway along a path, Apache's wildcards take only true folders.
    const found = list(path)?.filter(
      (entry) => matches(entry.name) && (rest.length === 0 || (entry.kind === "folder" && !entry.isLink)),
    );
    if (found?.length === 0 && !isOptional)
      return fail(joinPath(path, segment), new MissingFileError("nothing matches it"));
    return (found ?? []).flatMap((entry) => expand(joinPath(path, entry.name), entry.isLink, rest));
  }

  return expand("/", false, segmentsOf(pattern));
}
