import { lstatSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  explainChecked,
  explainInput,
  type AskedRequest,
  type ExplainOptions,
  type ExplainResult,
} from "./explain-input.js";
import type { DiskEntry } from "../../flow/interpret/disk.js";
import type { Input } from "../../apache/load/read-input.js";
import type { ResolvedOptions } from "../../target/options.js";
import { inputAt } from "../convert/convert-path.js";
import { disk } from "../../disk/disk.js";

function entryOnDisk(path: string): DiskEntry | undefined {
  try {
    const [stats, own] = [statSync(path), lstatSync(path)];
    const kind = stats.isDirectory() ? "folder" : stats.isFile() ? "file" : "other";
    const link = own.isSymbolicLink() ? (own.uid === stats.uid ? "owned" : "foreign") : undefined;
    return { kind, size: stats.size, modified: stats.mtime, isExecutable: (stats.mode & 0o111) !== 0, link };
  } catch {
    // Apache takes what it cannot look at for missing, too.
    return undefined;
  }
}

/** Without `root`, the folder of a `.htaccess` file shows where the document root is. */
export function explainOnDisk(
  input: Input,
  { options, assumed }: ResolvedOptions,
  asked: AskedRequest,
): ExplainResult {
  const own = input.kind === "text" || !assumed.has("root") ? undefined : `${resolve(input.folder)}/`;
  const root = own?.endsWith(options.base) ? own.slice(0, -options.base.length) || "/" : options.root;
  return explainInput(input, { options: { ...options, root }, assumed }, asked, (path) =>
    entryOnDisk(join(options.sysroot ?? "/", path)),
  );
}

/** What Apache does with a request, for the config at `path`. It needs no server. */
export function explain(path: string, url: string, options: ExplainOptions = {}): Promise<ExplainResult> {
  const isPath = typeof path === "string" && path !== "";
  const problems = isPath ? [] : [{ option: "path", problem: "must be the path of a file or folder" }];
  return Promise.resolve(
    explainChecked(url, options, problems, (resolved, asked) =>
      explainOnDisk(inputAt(path, disk), resolved, asked),
    ),
  );
}
