import { parseConfig } from "../../parse/parse.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { closeFolder, liesBelow } from "../closed-folder.js";
import type { ServerConfig } from "../config-tree.js";
import { loadDiagnostics } from "../diagnostics.js";
import { attempt, FileSystemError, joinPath, MissingFileError } from "../file-system.js";
import { startOf, type Report, type Span } from "../../../diagnostics/diagnostic.js";
import { resolveDirectives } from "../resolve-directives.js";
import { segmentsOf } from "../../../paths.js";
import type { StartingHost } from "./starting-host.js";
import { walkFolders, type Visit } from "../walk-folders.js";

/** `/`, `/var/` and `/var/www/` for `/var/www`. */
const foldersDownTo = (folder: string): string[] =>
  ["", ...segmentsOf(folder)].map((_, index, segments) => `${segments.slice(0, index + 1).join("/")}/`);

/** Finds a server's `.htaccess` files. Hosts often share folders, so each is walked once and each file parsed once. */
export class AccessFileFinder {
  /** The text of each file that was found, by the name that spans give it. */
  readonly sources = new Map<string, string | undefined>();
  readonly #parsed = new Map<string, readonly Directive[]>();
  readonly #walks = new Map<string, readonly Visit[]>();
  readonly #closedFolders: string[] = [];
  readonly #host: StartingHost;
  readonly #mentionOf: (folder: string) => Span;
  readonly #report: Report;

  /** `mentionOf` gives the place in the config that leads to a folder. */
  constructor(host: StartingHost, mentionOf: (folder: string) => Span, report: Report) {
    this.#host = host;
    this.#mentionOf = mentionOf;
    this.#report = report;
  }

  readonly find: ServerConfig["findAccessFiles"] = (given, names, isAllowed) => {
    const { place } = this.#host;
    const root = place.resolve(given);
    const top = joinPath(root, "");
    const visits = this.#walk(top);
    const below = visits
      .filter(({ kind, folder }) => kind !== "loop" && folder !== "")
      .map(({ folder }) => top + folder);

    const found = [...foldersDownTo(root), ...below]
      .filter((folder) => isAllowed(folder))
      .flatMap((folder) => {
        // Apache reads only the first of the names that a folder has.
        const path = names
          .map((name) => folder + name)
          .find((candidate) => place.files.kindOf(candidate) === "file");
        return path === undefined || liesBelow(this.#closedFolders, folder)
          ? []
          : { folder, span: startOf(place.nameOf(path)), directives: this.#read(path, folder) };
      });

    for (const visit of visits) {
      const folder = top + visit.folder;
      if (visit.kind === "searched" || !isAllowed(folder)) continue;
      if (visit.kind === "unreadable") this.#reportUnseen(folder, this.#mentionOf(root), visit.reason);
      else if (found.some((file) => file.folder.length > top.length))
        this.#report(loadDiagnostics["folder-loops"](startOf(folder)));
    }
    return found;
  };

  #walk(top: string): readonly Visit[] {
    const visits = this.#walks.get(top) ?? [...walkFolders(top, this.#host.place.files)];
    this.#walks.set(top, visits);
    return visits;
  }

  #reportUnseen(folder: string, span: Span, reason: string): void {
    const isMissing = attempt(() => this.#host.place.files.list(folder)) instanceof MissingFileError;
    this.#report(
      isMissing
        ? loadDiagnostics["site-folder-missing"](span, folder)
        : loadDiagnostics["site-folder-unreadable"](span, folder, reason),
    );
  }

  #read(path: string, folder: string): readonly Directive[] {
    const known = this.#parsed.get(path);
    if (known) return known;

    const { place } = this.#host;
    const name = place.nameOf(path);
    const text = attempt(() => place.files.readFile(path));
    if (text instanceof FileSystemError) this.#closedFolders.push(folder);
    const source = text instanceof FileSystemError ? closeFolder(name, text.message, this.#report) : text;
    const directives = resolveDirectives(
      parseConfig(source, name, this.#report),
      this.#host.started(),
      this.#report,
    );
    this.sources.set(name, text instanceof FileSystemError ? undefined : text);
    this.#parsed.set(path, directives);
    return directives;
  }
}
