import { join } from "node:path";
import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { migrateDiagnostics } from "../../commands/migrate/diagnostics.js";
import { runMigration, type MigrateResult, type MigrationStage } from "../../commands/migrate/migrate.js";
import type { MigrationReport } from "../../commands/migrate/reports/report.js";
import { MISSING_HERE, summaryOf, verdictOf } from "../../commands/migrate/reports/wording.js";
import type { ResolvedOptions } from "../../target/options.js";
import { ExitStatus, UsageError } from "../exit-status.js";
import { printable } from "../format-diagnostics.js";
import { runInterruptibly, showProgress } from "../long-run.js";
import { diagnosticFlags, displayPathFrom, printDiagnostics } from "../print-diagnostics.js";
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
  listen: {
    ...siteFlags.listen,
    describe:
      "A port or address:port; repeatable. With a server's config, the ports of a trial beside Apache",
  },
  layout: { ...siteFlags.layout, hidden: true },
  strict: { type: "boolean", group: "Diagnostics:", describe: "Exit with status 1 on warnings too" },
  ...diagnosticFlags,
} as const;

type Flags = InferredOptionTypes<typeof migrateFlags> & { input: string };

const STAGES: Readonly<Record<MigrationStage, string>> = {
  reading: "[1/4] Reading Apache's config",
  converting: "[2/4] Converting the sites",
  checking: "[3/4] Checking the new config",
  writing: "[4/4] Writing the reports",
};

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
    .example("$0 migrate /etc/apache2 --out new --listen 8080", "With a trial beside Apache")
    .example("$0 migrate copy/etc/httpd --sysroot copy --out new", "A copy of a server's files")
    .epilogue(
      "Exit status: 0 migrated, with or without warnings; 1 errors, a broken site, a failed config check,\n" +
        "or warnings under --strict; 2 wrong usage, unreadable input or unwritable output.",
    );

const run = (
  { input, force }: Flags,
  out: string,
  options: ResolvedOptions,
): Promise<MigrateResult | undefined> =>
  runInterruptibly((signal, holdSignals) => {
    function onProgress(stage: MigrationStage): void {
      // Until now there was nothing to clean up, and a handler would only have made Ctrl-C wait.
      if (stage === "checking") holdSignals();
      showProgress(STAGES[stage]);
    }
    return runMigration(input, options, { out, force, onProgress, signal });
  });

function printSummary(report: MigrationReport, out: string): void {
  const { check } = report;
  const lines = [
    summaryOf(report),
    verdictOf(check),
    ...(check.status === "passed" ? [] : check.message.split("\n").map((line) => `  ${line}`)),
    ...(check.missing.length > 0 ? [MISSING_HERE, ...check.missing.map((path) => `  ${path}`)] : []),
    ...(report.trial
      ? [`--listen applies to the trial in ${join(out, "trial")}. The rest keeps Apache's ports.`]
      : []),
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

    const result = await run(flags, flags.out, await readSiteFlags(flags));
    if (!result) {
      process.stderr.write("a2n: Interrupted. Nothing was written.\n");
      return;
    }
    const { ok, report, diagnostics } = result;
    const refusal = diagnostics.find(({ code }) => code in migrateDiagnostics);
    if (refusal) throw new UsageError(`${refusal.message} ${refusal.advice}`);

    // Source lines are left to the report, which hides their secrets.
    printDiagnostics(diagnostics, flags, displayPathFrom(flags.input));
    if (report) printSummary(report, flags.out);
    const isTooLax = flags.strict === true && diagnostics.some(({ severity }) => severity === "warning");
    if (!report && diagnostics.some(({ code }) => code === "input-unreadable"))
      process.exitCode = ExitStatus.usage;
    else process.exitCode = ok && !isTooLax ? ExitStatus.converted : ExitStatus.failed;
  },
};
