import { posix } from "node:path";
import { load } from "../../../src/apache/load/load.js";
import { MissingFileError } from "../../../src/apache/load/file-system.js";
import { lower } from "../../../src/apache/lower/lower.js";
import { resolveOptions } from "../../../src/target/options.js";
import { plan } from "../../../src/apache/plan/plan.js";
import { VOCABULARY } from "../../../src/apache/lower/directive-table.js";

export const ROOT = "/var/www/html";
export const ETC = "/etc/site";
export const NOW = new Date(2024, 1, 29, 13, 5, 9);

/** The kind of each of these paths and of the folders above them. A path that ends in a slash is a folder. */
function kindsOf(paths: Iterable<string>): Map<string, "file" | "folder"> {
  const kinds = new Map();
  for (const path of paths) {
    if (!path.endsWith("/") && !kinds.has(path)) kinds.set(path, "file");
    for (const { index } of path.matchAll(/\//g)) kinds.set(path.slice(0, index) || "/", "folder");
  }
  return kinds;
}

function kindAt(kinds: Map<string, "file" | "folder">, path: string) {
  const kind = kinds.get(posix.normalize(path).replace(/(?<=.)\/$/, ""));
  return kind === "file" && path.endsWith("/") ? undefined : kind;
}

/** A disk with these files, on which `alice` and `bob` have the password `secret`. */
export function memoryDisk(paths: Iterable<string>, modified = NOW) {
  const kinds = kindsOf(paths);
  return {
    entryAt(path: string) {
      const kind = kindAt(kinds, path);
      return kind && { kind, size: 100, modified, isExecutable: kind === "folder" };
    },
    acceptsPassword: (_: string, user: string, password: string) =>
      ["alice", "bob"].includes(user) && password === "secret",
  };
}

function memoryFiles(texts: Record<string, string>) {
  const files = new Map(Object.entries(texts));
  const kinds = kindsOf([`${ROOT}/`, ...files.keys()]);
  const realPath = (path: string) => posix.resolve(path);
  return {
    kindOf: (path: string) => kindAt(kinds, path),
    realPath,
    linkTarget: () => undefined,
    readFile(path: string) {
      if (!files.has(realPath(path))) throw new MissingFileError("no such file or directory");
      return files.get(realPath(path));
    },
    list: (folder: string) =>
      [...kinds]
        .filter(([path]) => posix.dirname(path) === realPath(folder))
        .map(([path, kind]) => ({ name: posix.basename(path), kind })),
  };
}

function planInput(input, given, planning = {}) {
  const diagnostics = [];
  const report = (diagnostic) => diagnostics.push(diagnostic);
  const { options } = resolveOptions(given);
  const site = lower(load(input, options, report, VOCABULARY), report);
  return { flow: plan(site, options, report, planning), diagnostics };
}

export const under = (folder: string, texts: Record<string, string>) =>
  Object.fromEntries(Object.entries(texts).map(([name, text]) => [`${folder}/${name}`, text]));

/** The unoptimised Flow of a document root, given as the text of each file by its path from there. */
export const planSite = (texts: Record<string, string>, planning = {}) =>
  planInput(
    { kind: "folder", folder: ROOT, fileSystem: memoryFiles(under(ROOT, texts)) },
    { root: ROOT },
    planning,
  );

/** The same for a server whose config is `apache.conf` in `ETC`. The files are given by their whole paths. */
export const planServer = (texts: Record<string, string>) =>
  planInput(
    { kind: "file", folder: ETC, name: "apache.conf", fileSystem: memoryFiles(texts) },
    { kind: "server" },
  );
