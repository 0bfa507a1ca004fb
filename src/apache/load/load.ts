import { DiagnosticCollector } from "../../diagnostics/collector.js";
import type { Options } from "../../target/options.js";
import { parseConfig } from "../parse/parse.js";
import type { ConfigTree } from "./config-tree.js";
import { loadDiagnostics } from "./diagnostics.js";
import { joinPath, namesIn, NO_FILES } from "./file-system.js";
import { describeHost, type Vocabulary } from "./host.js";
import { loadServer } from "./server/load-server.js";
import { mountFiles } from "./mounted-files.js";
import { readInput, type Input, type SourceFile } from "./read-input.js";
import { startOf, type Report } from "../../diagnostics/diagnostic.js";
import { recogniseServer } from "./server/recognise-server.js";
import { resolveDirectives } from "./resolve-directives.js";
import { copiedSiteFiles, NO_SITE_FILES } from "./site-files.js";
import { sysrootMounts } from "./server/server-files.js";
import { ACCESS_FILE_NAME } from "./walk-folders.js";

/** Under any other name a file is a copy, and its neighbours need not belong to the same site. */
const isSite = (input: Input): input is Exclude<Input, { kind: "text" }> =>
  input.kind === "folder" || (input.kind === "file" && input.name === ACCESS_FILE_NAME);

function loadAccessFiles(
  input: Input,
  files: readonly SourceFile[],
  options: Options,
  report: Report,
  vocabulary: Vocabulary,
): ConfigTree {
  const host = describeHost(
    options,
    vocabulary,
    input.fileSystem,
    input.kind === "text" ? undefined : input.folder,
  );
  const disk = input.fileSystem ?? NO_FILES;
  return {
    accessFiles: files.map(({ name, folder, text }) => ({
      urlPath: options.base + folder,
      span: startOf(name),
      directives: resolveDirectives(parseConfig(text, name, report), host, report),
    })),
    modules: host.modules,
    readFile: host.readFile,
    listFolder: (folder) => namesIn(folder, mountFiles(disk, sysrootMounts(options.sysroot, disk))),
    siteFiles: isSite(input)
      ? copiedSiteFiles(input.fileSystem, input.folder, options.root, options.base)
      : NO_SITE_FILES,
    sourceOf: (file) => files.find(({ name }) => name === file)?.text,
  };
}

/** Only the server's view of its files can tell where such a link leads. */
const isLinkInSysroot = (input: Input, { sysroot }: Options): boolean =>
  sysroot !== undefined &&
  input.kind === "file" &&
  input.name.endsWith(".conf") &&
  input.fileSystem.linkTarget(joinPath(input.folder, input.name)) !== undefined;

export function load(input: Input, options: Options, report: Report, vocabulary: Vocabulary): ConfigTree {
  const { sysroot, kind, fileName } = options;
  if (sysroot !== undefined && input.fileSystem && input.fileSystem.kindOf(sysroot) !== "folder") {
    report(loadDiagnostics["sysroot-missing"](startOf("."), sysroot));
  }

  // A lone file is read just once, as it may be a pipe.
  const isDeferred = input.kind === "folder" || isLinkInSysroot(input, options);
  const reading = new DiagnosticCollector();
  const lone = isDeferred ? undefined : readInput(input, fileName, reading.report);
  const text = lone?.[0]?.text;

  const server = recogniseServer(
    input,
    text ?? "",
    kind === "auto" && isLinkInSysroot(input, options) ? "server" : kind,
  );
  if (server) return loadServer(input, server, text, options, report, vocabulary);
  for (const diagnostic of reading.diagnostics) report(diagnostic);
  return loadAccessFiles(input, lone ?? readInput(input, fileName, report), options, report, vocabulary);
}
