import { constants } from "node:os";
import { isAbsolute, join } from "node:path";
import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { inputAt } from "../../disk/convert-path.js";
import { disk } from "../../disk/disk.js";
import { migrateDiagnostics } from "../../migrate/diagnostics.js";
import { runMigration, type MigrateResult, type MigrationStage } from "../../migrate/migrate.js";
import type { MigrationReport } from "../../migrate/report.js";
import { MISSING_HERE, summaryOf, verdictOf } from "../../migrate/wording.js";
import type { ResolvedOptions } from "../../options.js";
import { ExitStatus, UsageError } from "../exit-status.js";
import {
  DIAGNOSTIC_FORMATS,
  formatDiagnostics,
  printable,
  type Presentation,
} from "../format-diagnostics.js";
import { readSiteFlags, single, siteFlags } from "../site-flags.js";

const migrateFlags = {
  out: {
    ...single<string>(),
    demandOption: true,
    group: "Output:",
    describe: "The folder to write: new or empty",
  },
  force: {
    type: "boolean",
    group: "Output:",
    describe: "Accept a folder that has files; replace only those that a2n writes",
  },
  ...siteFlags,
  layout: { ...siteFlags.layout, hidden: true },
  strict: { type: "boolean", group: "Diagnostics:", describe: "Exit with status 1 on warnings too" },
  verbose: { type: "boolean", group: "Diagnostics:", describe: "Show each note" },
  diagnostics: {
    ...single<Presentation["format"]>(),
    group: "Diagnostics:",
    choices: DIAGNOSTIC_FORMATS,
    describe: "Their form on standard error",
    defaultDescription: "pretty on a terminal, else plain",
  },
} as const;

type Flags = InferredOptionTypes<typeof migrateFlags> & { input: string };

const STAGES: Readonly<Record<MigrationStage, string>> = {
  reading: "[1/4] Reading Apache's config",
  converting: "[2/4] Converting the sites",
  checking: "[3/4] Checking the new config",
  writing: "[4/4] Writing the reports",
};
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const builder = (command: Argv) =>
  command
    .positional("input", {
      type: "string",
      demandOption: true,
      describe:
        "Apache's config folder or main file, a site's file, a folder of sites, or a folder with .htaccess files",
    })
    .options(migrateFlags)
    .example("$0 migrate /etc/apache2 --out new", "This server")
    .example("$0 migrate copy/etc/httpd --sysroot copy --out new", "A copy of a server's files")
    .epilogue(
      "Exit status: 0 migrated, with or without warnings; 1 errors, a broken site, a failed config check,\n" +
        "or warnings under --strict; 2 wrong usage, unreadable input or unwritable output.",
    );

function showProgress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** Undefined when a signal ended the run. */
async function runInterruptibly(
  { input, force }: Flags,
  out: string,
  options: ResolvedOptions,
): Promise<MigrateResult | undefined> {
  const interruption = new AbortController();
  function interrupt(name: NodeJS.Signals): void {
    process.exitCode = 128 + constants.signals[name];
    interruption.abort();
  }
  function onProgress(stage: MigrationStage): void {
    // Until now there was nothing to clean up, and a handler would only have made Ctrl-C wait.
    if (stage === "checking") for (const name of SIGNALS) process.on(name, interrupt);
    showProgress(STAGES[stage]);
  }
  try {
    return await runMigration(input, options, { out, force, onProgress, signal: interruption.signal });
  } catch (error) {
    if (interruption.signal.aborted) return undefined;
    throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
    showProgress("");
  }
}

function printDiagnostics(diagnostics: readonly Diagnostic[], flags: Flags): void {
  const { stderr } = process;
  const input = inputAt(flags.input, disk);
  const displayPath = (file: string) =>
    input.kind === "text" || isAbsolute(file) ? file : join(input.folder, file);
  stderr.write(
    formatDiagnostics(
      diagnostics.map((diagnostic) => ({ ...diagnostic, file: displayPath(diagnostic.file) })),
      {
        format: flags.diagnostics ?? (stderr.isTTY ? "pretty" : "plain"),
        showsNotes: flags.verbose ?? false,
        hasColour: stderr.isTTY && stderr.hasColors(),
        // The report shows the source, with its secrets hidden.
        sourceLine: () => undefined,
      },
    ),
  );
}

function printSummary(report: MigrationReport, out: string): void {
  const { check } = report;
  const lines = [
    summaryOf(report),
    verdictOf(check),
    ...(check.status === "passed" ? [] : check.message.split("\n").map((line) => `  ${line}`)),
    ...(check.missing.length > 0 ? [MISSING_HERE, ...check.missing.map((path) => `  ${path}`)] : []),
    `Next, read ${join(out, "report.html")} or ${join(out, "report.md")}.`,
  ];
  process.stdout.write(`${lines.map(printable).join("\n")}\n`);
}

export const migrateCommand: CommandModule<object, Flags> = {
  command: "migrate <input>",
  describe: "Write a whole server's new config, check it, and report on it",
  builder,
  async handler(flags) {
    if (flags._.length > 1)
      throw new UsageError("Give one input: a file, or the folder that holds them all.");
    if (!flags.input || !flags.out) throw new UsageError("The input and --out must each be a path.");
    if (flags.layout !== undefined)
      throw new UsageError("--layout belongs to convert: migrate writes a whole tree.");

    const result = await runInterruptibly(flags, flags.out, await readSiteFlags(flags));
    if (!result) {
      process.stderr.write("a2n: Interrupted. Nothing was written.\n");
      return;
    }
    const { ok, report, diagnostics } = result;
    const refusal = diagnostics.find(({ code }) => code in migrateDiagnostics);
    if (refusal) throw new UsageError(`${refusal.message} ${refusal.advice}`);

    printDiagnostics(diagnostics, flags);
    if (report) printSummary(report, flags.out);
    const isTooLax = flags.strict === true && diagnostics.some(({ severity }) => severity === "warning");
    if (!report && diagnostics.some(({ code }) => code === "input-unreadable"))
      process.exitCode = ExitStatus.usage;
    else process.exitCode = ok && !isTooLax ? ExitStatus.converted : ExitStatus.failed;
  },
};
