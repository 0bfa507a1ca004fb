import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { constantOf } from "../../flow/text.js";
import type { Site } from "../site/site.js";
import { liesBelow } from "./closed-folder.js";
import type { ConfigTree, FoundAccessFile } from "./config-tree.js";
import { loadDiagnostics } from "./diagnostics.js";
import { segmentsOf } from "../../paths.js";

/** Whether an access file governs only a part of a site. Closing any other would close the whole site. */
export function isNested(file: string, tree: ConfigTree, { hosts }: Site, base: string): boolean {
  if (!tree.server)
    return tree.accessFiles.some(({ span, urlPath }) => span.file === file && urlPath !== base);
  return (
    tree.ownership?.isAccessFile(file) === true &&
    !hosts.some(({ config, scopes }) => {
      const root = segmentsOf((config && constantOf(config.documentRoot)) ?? "");
      return scopes.some(
        ({ origin, selector }) =>
          origin?.span.file === file &&
          selector.kind === "directory" &&
          selector.segments.every((segment, at) => segment === root[at]),
      );
    })
  );
}

export const asClosure = (error: Diagnostic): Diagnostic =>
  loadDiagnostics["access-file-broken"](error, error.message, error.advice);

/** The tree with these access files marked as broken. Apache stops at such a file, and never sees those below it. */
export function withBroken(tree: ConfigTree, broken: ReadonlySet<string>): ConfigTree {
  function close<File extends Omit<FoundAccessFile, "folder">>(
    files: readonly File[],
    folderOf: (file: File) => string,
  ): File[] {
    const closed = files.filter(({ span }) => broken.has(span.file)).map(folderOf);
    return files
      .filter((file) => !liesBelow(closed, folderOf(file)))
      .map((file) => (broken.has(file.span.file) ? { ...file, directives: [], isBroken: true } : file));
  }
  const { server } = tree;
  return {
    ...tree,
    accessFiles: close(tree.accessFiles, ({ urlPath }) => urlPath),
    server: server && {
      ...server,
      findAccessFiles: (...search) => close(server.findAccessFiles(...search), ({ folder }) => folder),
    },
  };
}
