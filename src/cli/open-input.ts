import { fstatSync, type Stats } from "node:fs";
import { isAbsolute, join, normalize } from "node:path";
import { inputAt } from "../commands/convert/convert-path.js";
import { disk, statsOf } from "../disk/disk.js";
import type { FileSystem } from "../apache/load/file-system.js";
import type { Input } from "../apache/load/read-input.js";
import { decode, sourceLinesOf } from "../apache/parse/encodings.js";
import { MAX_FILE_SIZE, TOO_LARGE } from "../apache/parse/limits.js";
import { UsageError } from "./exit-status.js";

const STANDARD_INPUT = "<stdin>";

/** The command's input, with a memory of the files that were read for it. */
export interface OpenInput {
  readonly input: Input;
  /** Turns a diagnostic's file into a path from the current folder. A path on the server stays as it is. */
  readonly displayPath: (file: string) => string;
  readonly sourceLine: (displayPath: string, line: number) => string | undefined;
  /** Whether the file was read, under this name or another. */
  readonly includes: (path: string) => boolean;
}

async function readStandardInput(isAskedFor: boolean): Promise<string> {
  if (process.stdin.isTTY && !isAskedFor) {
    throw new UsageError("Name a file or folder, as in: a2n convert .htaccess");
  }
  if (fstatSync(0).isDirectory()) throw new UsageError("Standard input is a folder. Give its path instead.");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_FILE_SIZE) throw new UsageError(`Cannot read standard input: ${TOO_LARGE}.`);
    chunks.push(chunk);
  }
  return decode(Buffer.concat(chunks));
}

/** No path, or `-`, means standard input. */
export async function openInput(path: string | undefined): Promise<OpenInput> {
  if (path === "") throw new UsageError("The input's path is empty.");

  const textsByPath = new Map<string, string>();
  const linesByPath = new Map<string, readonly string[]>();
  const filesRead: (Stats | undefined)[] = [];
  function remember(displayPath: string, stats: Stats | undefined, text: string): string {
    textsByPath.set(displayPath, text);
    filesRead.push(stats);
    return text;
  }

  const fileSystem: FileSystem = {
    ...disk,
    readFile: (file) => remember(normalize(file), statsOf(file), disk.readFile(file)),
  };
  const input: Input =
    path === undefined || path === "-"
      ? {
          kind: "text",
          text: remember(STANDARD_INPUT, fstatSync(0), await readStandardInput(path === "-")),
          fileSystem,
        }
      : inputAt(path, fileSystem);

  return {
    input,
    displayPath(file) {
      if (isAbsolute(file)) return file;
      return input.kind === "text" ? STANDARD_INPUT : join(input.folder, file);
    },
    sourceLine(displayPath, line) {
      const text = textsByPath.get(displayPath);
      if (text !== undefined && !linesByPath.has(displayPath))
        linesByPath.set(displayPath, sourceLinesOf(text));
      return linesByPath.get(displayPath)?.[line - 1];
    },
    includes(candidate) {
      const stats = statsOf(candidate);
      return (
        stats?.isFile() === true &&
        filesRead.some((read) => read?.dev === stats.dev && read.ino === stats.ino)
      );
    },
  };
}
