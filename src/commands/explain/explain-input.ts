import { compile, refuse } from "../convert/convert.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Disk, DiskEntry } from "../../flow/interpret/disk.js";
import type { Input } from "../../apache/load/read-input.js";
import {
  resolveOptions,
  type ConvertOptions,
  type OptionProblem,
  type ResolvedOptions,
} from "../../target/options.js";
import * as z from "zod";
import { explainFlow } from "./explain-flow.js";
import type { Explanation } from "./explanation.js";
import { constantOf } from "../../flow/text.js";

export interface RequestOptions {
  /** Default `GET`. */
  readonly method?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** The client's address. Default `203.0.113.1`, which no config means. */
  readonly ip?: string | undefined;
  /** Files to pretend are there, from the document root or on disk. A folder ends in a slash. */
  readonly exists?: readonly string[] | undefined;
}

export type ExplainOptions = ConvertOptions & RequestOptions;

export interface ExplainResult {
  /** Undefined when any diagnostic is an error. */
  readonly explanation: Explanation | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

const requestSchema = z.object({
  url: z
    .string("must be text")
    .regex(
      /^(?:https?:\/\/[^/?#\s]+(?:[/?#]|$)|\/)/i,
      "must be a path such as /old, or a whole http or https URL",
    ),
  method: z
    .string("must be text")
    .regex(/^[A-Z-]+$/i, "must be a method such as POST")
    .default("GET"),
  headers: z
    .record(
      z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/),
      z.string("must have text values"),
      "must have names such as User-Agent",
    )
    .default({}),
  ip: z.union([z.ipv4(), z.ipv6()], "must be an IPv4 or IPv6 address").default("203.0.113.1"),
  exists: z.array(z.string("must be paths"), "must be a list").default([]),
});

export type AskedRequest = z.infer<typeof requestSchema>;

export function readRequest(
  url: unknown,
  options: RequestOptions,
): AskedRequest | { readonly problems: OptionProblem[] } {
  const result = requestSchema.safeParse({ ...options, url });
  return (
    result.data ?? {
      problems: result.error.issues.map(({ path, message }) => ({
        option: String(path[0]),
        problem: message,
      })),
    }
  );
}

/** Each pretended file, and the folders above it. */
function pretended(paths: readonly string[], roots: readonly string[]): Map<string, DiskEntry> {
  const entries = new Map<string, DiskEntry>();
  const entry = (kind: "file" | "folder"): DiskEntry => ({
    kind,
    size: 1,
    modified: new Date(),
    isExecutable: false,
  });
  for (const path of [
    ...roots.map((root) => `${root}/`),
    ...paths.flatMap((given) => [given, ...roots.map((root) => `${root}/${given}`)]),
  ]) {
    const segments = path.split("/").filter((name) => name !== "" && name !== ".");
    for (let depth = 0; depth <= segments.length; depth++) {
      const isFile = depth === segments.length && !path.endsWith("/");
      entries.set(`/${segments.slice(0, depth).join("/")}`, entry(isFile ? "file" : "folder"));
    }
  }
  return entries;
}

/** `entryAt` looks at the server's disk. */
export function explainInput(
  input: Input,
  resolved: ResolvedOptions,
  asked: AskedRequest,
  entryAt: Disk["entryAt"],
): ExplainResult {
  const { flow, tree, collector } = compile(input, resolved, { optimises: false, purpose: "explain" });
  if (!flow) return { explanation: undefined, diagnostics: collector.sorted() };
  const roots = flow.hosts.flatMap(({ documentRoot }) => constantOf(documentRoot) ?? []);
  const folders = tree.accessFiles.map(({ urlPath }) => urlPath);
  const made = pretended([...folders, ...asked.exists], roots);
  const disk: Disk = {
    entryAt: (path) => entryAt(path) ?? made.get(path.replace(/\/+/g, "/").replace(/(.)\/$/, "$1")),
    // The question is what a right password leads to, so any will do for a user that the file may have.
    acceptsPassword: (userFile, user) =>
      tree
        .readFile(userFile)
        ?.split("\n")
        .some((line) => line.startsWith(`${user}:`)) ?? true,
  };
  const name =
    flow.hosts.flatMap(({ server }) => server.names).find((candidate) => !/[*?]/.test(candidate)) ??
    "localhost";
  const url = (asked.url.startsWith("/") ? `http://${name}${asked.url}` : asked.url).replace(
    /[^!-~]+/g,
    encodeURI,
  );
  const request = {
    method: asked.method.toUpperCase(),
    url,
    headers: asked.headers,
    clientAddress: asked.ip,
    time: new Date(),
  };
  return { explanation: explainFlow(flow, request, disk, tree.sourceOf), diagnostics: collector.sorted() };
}

/** Checks a library call's arguments, and hands them to `run` if they and `inputProblems` allow. */
export function explainChecked(
  url: string,
  options: ExplainOptions,
  inputProblems: readonly OptionProblem[],
  run: (resolved: ResolvedOptions, asked: AskedRequest) => ExplainResult,
): ExplainResult {
  const { method, headers, ip, exists, ...rest } = options;
  const resolved = resolveOptions(rest);
  const asked = readRequest(url, { method, headers, ip, exists });
  if (inputProblems.length === 0 && !("problems" in resolved) && !("problems" in asked))
    return run(resolved, asked);
  const problems = [resolved, asked].flatMap((result) => ("problems" in result ? result.problems : []));
  return { explanation: undefined, diagnostics: refuse([...inputProblems, ...problems]).diagnostics };
}

/** What Apache does with a request, for a config's text. The only files there are those of `exists`. */
export function explainText(source: string, url: string, options: ExplainOptions = {}): ExplainResult {
  const problems = typeof source === "string" ? [] : [{ option: "source", problem: "must be a string" }];
  return explainChecked(url, options, problems, (resolved, asked) =>
    explainInput({ kind: "text", text: source }, resolved, asked, () => undefined),
  );
}
