import type { Flow } from "../../../flow/flow.js";
import { readByHost } from "../../../flow/inspect.js";
import { readAccessLog } from "./access-log.js";
import { lineOf, parseProbe, type Probe } from "./probe.js";
import { readLines } from "./read-lines.js";

export interface RequestSources {
  /** Each as `[METHOD] URL | Header: value | from 127.x.x.x | guard`. */
  readonly requests?: readonly string[] | undefined;
  /** A file of such lines. */
  readonly requestsFile?: string | undefined;
  /** In the common or combined format, perhaps compressed with gzip. */
  readonly accessLog?: string | undefined;
  /** Whether to make up requests from the config and the site's files. The default is true. */
  readonly generates?: boolean | undefined;
  /** The same seed gives the same requests. */
  readonly seed?: number | undefined;
}

const isRequest = (line: string): boolean => !/^\s*(#|$)/.test(line);

/** Reads them all at once, so that a mistake shows before any server starts. */
export async function readListed({ requests = [], requestsFile }: RequestSources): Promise<Probe[]> {
  const probes = requests.flatMap((line, at) =>
    isRequest(line) ? [parseProbe(line, `request ${at + 1}`)] : [],
  );
  if (requestsFile === undefined) return probes;
  let number = 0;
  for await (const line of readLines(requestsFile)) {
    number++;
    if (isRequest(line)) probes.push(parseProbe(line, `${requestsFile}:${number}`));
  }
  return probes;
}

/** These requests and then the log's, each once. */
export async function* gather(
  probes: readonly Probe[],
  { accessLog }: RequestSources,
  flow: Flow | undefined,
): AsyncGenerator<Probe> {
  const { hash } = await import("node:crypto");
  const read = flow?.hosts.flatMap(readByHost) ?? [];
  const headers = new Set(read.flatMap((part) => (part.kind === "requestHeader" ? [part.name] : [])));
  const seen = new Set<string>();
  for (const source of [probes, accessLog === undefined ? [] : readAccessLog(accessLog, headers)]) {
    for await (const probe of source) {
      const key = hash("sha1", lineOf(probe), "base64");
      if (seen.has(key)) continue;
      seen.add(key);
      yield probe;
    }
  }
}
