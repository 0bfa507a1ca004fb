import type { Report } from "../diagnostics/diagnostic.js";
import type { Options } from "../options.js";
import { parseConfig } from "../parse/parse.js";
import type { ConfigTree } from "./config-tree.js";
import { describeHost } from "./host.js";
import { readInput, startOf, type Input } from "./read-input.js";
import { resolveDirectives } from "./resolve-directives.js";

export function load(input: Input, options: Options, report: Report): ConfigTree {
  const host = describeHost(options, input.fileSystem, input.kind === "text" ? undefined : input.folder);
  const accessFiles = readInput(input, options.fileName, report).map(({ name, folder, text }) => ({
    urlPath: options.base + folder,
    span: startOf(name),
    directives: resolveDirectives(parseConfig(text, name, report), host, report),
  }));
  return { accessFiles, modules: host.modules, readFile: host.readFile };
}
