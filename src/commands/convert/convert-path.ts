import { basename, dirname } from "node:path";
import { compile, emitPolished, refuse, type ConvertResult } from "./convert.js";
import type { FileSystem } from "../../apache/load/file-system.js";
import type { Input } from "../../apache/load/read-input.js";
import { resolveOptions, type ConvertOptions } from "../../target/options.js";
import { disk } from "../../disk/disk.js";

export function inputAt(path: string, fileSystem: FileSystem): Input {
  return fileSystem.kindOf(path) === "folder"
    ? { kind: "folder", folder: path, fileSystem }
    : { kind: "file", folder: dirname(path), name: basename(path), fileSystem };
}

/**
 * Converts one file, a server's folder, or a folder with the `.htaccess` files in and below it.
 * Diagnostics name files by their path from that folder.
 */
export async function convertPath(path: string, options: ConvertOptions = {}): Promise<ConvertResult> {
  if (typeof path !== "string" || path === "")
    return refuse([{ option: "path", problem: "must be the path of a file or folder" }]);
  const resolved = resolveOptions(options);
  if ("problems" in resolved) return refuse(resolved.problems);
  return emitPolished(compile(inputAt(path, disk), resolved));
}
