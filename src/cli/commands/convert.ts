import { basename } from "node:path";
import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { compile, emitPolished } from "../../commands/convert/convert.js";
import { printPasses } from "../../commands/convert/print-passes.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { writeAtomically } from "../../disk/write-atomically.js";
import type { ConfigTree } from "../../apache/load/config-tree.js";
import { FileSystemError } from "../../apache/load/file-system.js";
import { ACCESS_FILE_NAME } from "../../apache/load/walk-folders.js";
import { sourceLinesOf } from "../../apache/parse/encodings.js";
import { ExitStatus, UsageError } from "../exit-status.js";
import type { Presentation } from "../format-diagnostics.js";
import { openInput, type OpenInput } from "../open-input.js";
import { diagnosticFlags, printDiagnostics } from "../print-diagnostics.js";
import { readSiteFlags, single, siteFlags } from "../site-flags.js";
import { writeFolder } from "../write-folder.js";

const convertFlags = {
  output: {
    ...single<string>(),
    alias: "o",
    group: "Output:",
    describe: "Write to this file instead of standard output",
  },
  out: {
    ...single<string>(),
    group: "Output:",
    describe: "The folder to write to, when the output is several files",
  },
  "php-pools": {
    ...single<string>(),
    group: "Output:",
    describe: "Write a PHP-FPM pool for each set of PHP settings to this folder, and use them",
  },
  ...siteFlags,
  strict: { type: "boolean", group: "Diagnostics:", describe: "Fail on warnings, and write nothing" },
  ...diagnosticFlags,
  "print-flow": {
    type: "boolean",
    group: "Diagnostics:",
    describe: "Print a2n's model of the site, and each pass's changes to it",
  },
} as const;

const NEEDS_FOLDER = "This output is several files. Name their folder with --out DIR.";

type Flags = InferredOptionTypes<typeof convertFlags> & { input: string | undefined };

const builder = (command: Argv) =>
  command
    .positional("input", {
      type: "string",
      describe: "A .htaccess file, a site's folder, or a server's config file or folder",
      defaultDescription: "standard input",
    })
    // Without this, yargs reads a lone "-" as an empty string.
    .nargs("input", 1)
    .options(convertFlags)
    .example("$0 convert .htaccess > site.conf", "One file")
    .example("$0 convert . --root /srv/shop -o shop.conf", "A site with nested .htaccess files")
    .example("$0 convert . --base /blog/ --layout snippet", "A subfolder, for a hosting panel")
    .example("$0 convert . --module php7 --module '!headers'", "A host with other modules")
    .example("$0 convert . --to caddy -o Caddyfile", "For Caddy")
    .example("$0 convert . --to cloudflare --format worker", "For a Cloudflare Worker")
    .example("$0 convert /etc/apache2 --layout full", "A whole server")
    .epilogue(
      "Exit status: 0 converted, with or without warnings; 1 errors, or warnings under --strict;\n" +
        "2 wrong usage or unreadable input.",
    );

function exitStatusOf(diagnostics: readonly Diagnostic[], isStrict: boolean): number {
  if (diagnostics.some(({ code }) => code === "input-unreadable")) return ExitStatus.usage;
  const fails = diagnostics.some(
    ({ severity }) => severity === "error" || (isStrict && severity === "warning"),
  );
  return fails ? ExitStatus.failed : ExitStatus.converted;
}

function sourceLines(
  diagnostics: readonly Diagnostic[],
  source: OpenInput,
  tree: ConfigTree,
): Presentation["sourceLine"] {
  const spanFiles = new Map(diagnostics.map(({ file }) => [source.displayPath(file), file]));
  return (path, line) =>
    source.sourceLine(path, line) ??
    sourceLinesOf(tree.sourceOf(spanFiles.get(path) ?? path) ?? "")[line - 1];
}

function writeOutputFile(path: string, output: string, source: OpenInput): void {
  if (source.includes(path) || basename(path) === ACCESS_FILE_NAME) {
    throw new UsageError(
      `Will not write over ${path}, which is Apache's config. Give --output another path.`,
    );
  }
  try {
    writeAtomically(path, output);
  } catch (error) {
    throw error instanceof FileSystemError
      ? new UsageError(`Cannot write ${path}: ${error.message}.`)
      : error;
  }
}

export const convertCommand: CommandModule<object, Flags> = {
  command: "convert [input]",
  describe: "Convert .htaccess files, or a server's config",
  builder,
  async handler(flags) {
    // yargs leaves what follows "--" out of the named arguments.
    const paths = [flags.input, ...flags._.slice(1).map(String)].filter((path) => path !== undefined);
    if (paths.length > 1) throw new UsageError("Give one input: a file, or the folder that holds them all.");

    const options = await readSiteFlags(flags);
    if (options.options.format === "pages" && !flags.out) throw new UsageError(NEEDS_FOLDER);
    if (flags.out !== undefined && flags.output !== undefined)
      throw new UsageError("Give --out for a folder or --output for a file, not both.");
    const source = await openInput(paths[0]);
    const poolFolder = flags["php-pools"];
    const watcher = flags["print-flow"] ? printPasses((text) => process.stderr.write(text)) : undefined;
    const compilation = compile(
      source.input,
      {
        ...options,
        options: { ...options.options, ...(poolFolder !== undefined && { phpPools: true }) },
      },
      { watcher },
    );
    if (poolFolder !== undefined && !compilation.target.usesPhpPools)
      throw new UsageError("--php-pools is only for the nginx and caddy targets.");
    const { output, files, pools, diagnostics } = await emitPolished(compilation);
    if (output && flags.out !== undefined)
      throw new UsageError("This output is one file, so name it with --output. --out is for --format pages.");
    printDiagnostics(
      diagnostics,
      flags,
      source.displayPath,
      sourceLines(diagnostics, source, compilation.tree),
    );

    process.exitCode = exitStatusOf(diagnostics, flags.strict ?? false);
    if (process.exitCode !== ExitStatus.converted) return;
    if (poolFolder !== undefined && pools) writeFolder(poolFolder, pools, "--php-pools");
    if (files) {
      if (!flags.out) throw new UsageError(NEEDS_FOLDER);
      writeFolder(flags.out, files);
    } else if (flags.output === undefined || flags.output === "-") process.stdout.write(output);
    else writeOutputFile(flags.output, output, source);
  },
};
