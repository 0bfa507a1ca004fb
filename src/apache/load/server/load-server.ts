import { DiagnosticCollector } from "../../../diagnostics/collector.js";
import type { Options } from "../../../target/options.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { AccessFileFinder } from "./access-file-finder.js";
import type { ConfigTree } from "../config-tree.js";
import { loadDiagnostics } from "../diagnostics.js";
import { joinPath, namesIn } from "../file-system.js";
import { isBasicModule } from "../modules.js";
import { type Input } from "../read-input.js";
import { startOf, type Report, type Span } from "../../../diagnostics/diagnostic.js";
import type { ServerInput } from "./recognise-server.js";
import { siteFilesIn } from "../site-files.js";
import { ServerFiles } from "./server-files.js";
import { ServerReader } from "./server-reader.js";
import { StartingHost } from "./starting-host.js";
import type { Vocabulary } from "../host.js";

/** For text that the caller gave no name. */
const TEXT_NAME = "apache.conf";

function findMention(directives: readonly Directive[], folder: string, place: ServerFiles): Span | undefined {
  for (const { name, args, span, children } of directives) {
    const namesIt = /root$|alias/i.test(name) && args.some(({ value }) => place.resolve(value) === folder);
    const found = namesIt ? span : children && findMention(children, folder, place);
    if (found) return found;
  }
  return undefined;
}

/** `text` is that of a lone file if it could be read, or the text that was given. */
export function loadServer(
  input: Input,
  { names, mainName }: ServerInput,
  text: string | undefined,
  options: Options,
  report: Report,
  vocabulary: Vocabulary,
): ConfigTree {
  const span = startOf(input.kind === "text" ? (input.name ?? TEXT_NAME) : (names[0] ?? "."));
  if (input.kind === "folder" && names.length === 0) report(loadDiagnostics["server-files-missing"](span));

  function read(assumesModules: boolean) {
    const collector = new DiagnosticCollector();
    const place = new ServerFiles(input, mainName, options.sysroot);
    const host = new StartingHost(vocabulary, place, options, assumesModules);
    const reader = new ServerReader(host, collector.report);
    const directives =
      text === undefined
        ? names.flatMap((name) =>
            reader.readFile(joinPath(place.inputFolder ?? "", name), name, startOf(name)),
          )
        : reader.readText(text, span.file);
    return { collector, place, host, reader, directives };
  }

  // Whether the config lists its modules shows only once it is read. A main file with none has them compiled in.
  const guess = read(mainName === undefined);
  const loaded = [...guess.host.loadedModules];
  const listsModules = mainName === undefined ? loaded.some(isBasicModule) : loaded.length > 0;
  const { collector, place, host, reader, directives } =
    listsModules === guess.host.assumesModules ? read(!listsModules) : guess;
  for (const diagnostic of collector.diagnostics) report(diagnostic);

  const finder = new AccessFileFinder(
    host,
    (folder) => findMention(directives, folder, place) ?? span,
    report,
  );
  return {
    server: {
      span,
      directives,
      serverRoot: place.serverRoot,
      isWhole: listsModules || mainName !== undefined,
      lacksFolder: (folder) => !host.hasFile(folder),
      findAccessFiles: finder.find,
    },
    ownership: {
      hosts: reader.hosts,
      isMainLine: (file, line) => reader.isMainLine(file, line),
      isConfigText: (text) => [...reader.sources.values()].includes(text),
      isAccessFile: (file) => finder.sources.has(file),
    },
    accessFiles: [],
    modules: host.modules,
    readFile: host.readFile,
    listFolder: (folder) => namesIn(folder, place.files),
    siteFiles: siteFilesIn(place.files),
    sourceOf: (file) => reader.sources.get(file) ?? finder.sources.get(file),
  };
}
