import { once } from "node:events";
import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { VerifyError } from "../verify-error.js";

/** Looks at the content, not the name, and reads only once, so that a pipe will do. */
async function openUnpacked(path: string): Promise<Readable> {
  const file = createReadStream(path);
  await once(file, "readable");
  const head = file.read(2) as Buffer | null;
  if (head) file.unshift(head);
  if (head?.[0] !== 0x1f || head[1] !== 0x8b) return file;
  const unpacked = (await import("node:zlib")).createGunzip();
  file.on("error", (error) => unpacked.destroy(error));
  unpacked.on("close", () => file.destroy());
  return file.pipe(unpacked);
}

/** No request is this long; a file without line breaks must not fill the memory. */
const LONGEST_LINE = 1 << 16;

/** Streams a file's lines, through gzip if need be. */
export async function* readLines(path: string): AsyncGenerator<string> {
  try {
    let rest = "";
    for await (const chunk of (await openUnpacked(path)).setEncoding("utf8")) {
      const lines = (rest + String(chunk)).split(/\r?\n/);
      rest = (lines.pop() ?? "").slice(0, LONGEST_LINE);
      yield* lines;
    }
    if (rest) yield rest;
  } catch (error) {
    throw new VerifyError(`Cannot read ${path}: ${error instanceof Error ? error.message : String(error)}.`);
  }
}
