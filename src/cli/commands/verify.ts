import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { ConvertOptions } from "../../target/options.js";
import type { RunOptions, VerifyResult } from "../../commands/verify/tally.js";
import { describeDifferences } from "../describe-differences.js";
import { ExitStatus, UsageError } from "../exit-status.js";
import { isFolded, printable } from "../format-diagnostics.js";
import { runInterruptibly, showProgress } from "../long-run.js";
import { displayPathFrom, printDiagnostics } from "../print-diagnostics.js";
import { readSiteFlags, single, siteFlags } from "../site-flags.js";

const valued = (group: string, describe: string) => ({ ...single<string>(), group, describe });

const verifyFlags = {
  ...siteFlags,
  to: { ...siteFlags.to, describe: "nginx or caddy" },
  layout: { ...siteFlags.layout, hidden: true },
  format: { ...siteFlags.format, hidden: true },
  plan: { ...siteFlags.plan, hidden: true },
  config: valued("Output:", "Check this config, in place of a fresh conversion"),
  json: { type: "boolean", group: "Output:", describe: "Print the result as JSON" },
  requests: valued("Requests:", "A file of more requests, one a line"),
  "access-log": valued("Requests:", "Replay this log: common or combined format, gzip too"),
  seed: valued("Requests:", "Another whole number makes up other requests"),
  old: valued("Running servers:", "The old server's URL"),
  new: valued("Running servers:", "The new server's URL"),
  host: valued("Running servers:", "The Host header for both"),
  rate: { ...valued("Running servers:", "Requests a second, to each"), defaultDescription: "10" },
  insecure: { type: "boolean", group: "Running servers:", describe: "Accept any certificate" },
} as const;

type Flags = InferredOptionTypes<typeof verifyFlags> & { input: string | undefined };

const builder = (command: Argv) =>
  command
    .positional("input", {
      type: "string",
      describe: "A .htaccess file, a site's folder, or a server's config file or folder",
    })
    .options(verifyFlags)
    .example("$0 verify /var/www/html", "Real Apache against real NGINX")
    .example("$0 verify . --config site.conf --access-log access.log.gz", "An edited config, on real traffic")
    .example("$0 verify --old http://old --new http://new --requests urls.txt", "Two running servers")
    .epilogue(
      "Exit status: 0 they agree; 1 they differ; 2 a server is missing, or nothing could be compared.",
    );

async function compare(flags: Flags, running: RunOptions): Promise<VerifyResult> {
  const { input, config, host, insecure } = flags;
  if (flags.seed !== undefined && !/^\d+$/.test(flags.seed))
    throw new UsageError("--seed must be a whole number.");
  const { options, assumed } = await readSiteFlags(flags);
  // Defaults are left out, so that the conversion still knows what it assumed.
  const given: ConvertOptions = Object.fromEntries(
    Object.entries(options).filter(([name]) => !(assumed as ReadonlySet<string>).has(name)),
  );
  const seed = flags.seed === undefined ? undefined : Number(flags.seed);
  const common = { ...given, ...running, requestsFile: flags.requests, accessLog: flags["access-log"], seed };

  if (flags.old === undefined && flags.new === undefined) {
    if (!input)
      throw new UsageError("Give an input, as in: a2n verify /var/www/html. Or give --old and --new.");
    if ((host ?? flags.rate ?? insecure) !== undefined)
      throw new UsageError("--host, --rate and --insecure go with --old and --new.");
    return (await import("../../commands/verify/verify.js")).verify(input, { ...common, config });
  }
  if (flags.old === undefined || flags.new === undefined) throw new UsageError("Give both --old and --new.");
  if (config !== undefined) throw new UsageError("--config does not go with --old and --new.");
  const { verifyServers } = await import("../../commands/verify/verify-servers.js");
  const rate = flags.rate === undefined ? undefined : Number(flags.rate);
  return verifyServers(flags.old, flags.new, { ...common, input, host, rate, insecure });
}

function printWarnings(diagnostics: readonly Diagnostic[], { input }: Flags): void {
  const warnings = diagnostics.filter((one) => !isFolded(one));
  printDiagnostics(warnings, { diagnostics: "plain" }, displayPathFrom(input));
}

async function run(flags: Flags): Promise<VerifyResult | undefined> {
  const { VerifyError } = await import("../../commands/verify/verify-error.js");
  const { MissingServerError, StageError } = await import("../../commands/verify/stage/errors.js");
  try {
    return await runInterruptibly(async (signal, holdSignals) => {
      holdSignals();
      showProgress("Starting");
      const result = await compare(flags, {
        signal,
        onProgress({ asked, differing }) {
          showProgress(`${asked} compared, ${differing} differ`);
        },
      });
      signal.throwIfAborted();
      return result;
    });
  } catch (error) {
    if (error instanceof StageError) printWarnings(error.diagnostics, flags);
    if (error instanceof VerifyError || error instanceof MissingServerError || error instanceof StageError)
      throw new UsageError(error.message);
    throw error;
  }
}

function printResult(result: VerifyResult, flags: Flags): void {
  printWarnings(result.diagnostics, flags);
  const names = flags.old
    ? (["Old", "New"] as const)
    : (["Apache", flags.to === "caddy" ? "Caddy" : "NGINX"] as const);
  const lines = describeDifferences(result, names, displayPathFrom(flags.input));
  process.stdout.write(`${lines.map(printable).join("\n")}\n`);
  if (!result.agrees && flags.config !== undefined && flags.root === undefined)
    process.stderr.write("a2n: If the config was converted with --root, give verify the same options.\n");
}

export const verifyCommand: CommandModule<object, Flags> = {
  command: "verify [input]",
  describe: "Send the same requests to real Apache and the new server",
  builder,
  async handler(flags) {
    if (flags._.length > 1)
      throw new UsageError("Give one input: a file, or the folder that holds them all.");
    const result = await run(flags);
    if (!result) {
      process.stderr.write("a2n: Interrupted.\n");
      return;
    }
    if (flags.json) process.stdout.write(`${JSON.stringify(result, undefined, 2)}\n`);
    else printResult(result, flags);
    if (result.asked === 0)
      throw new UsageError(
        "Every request was left out, so nothing was compared. Check that Apache accepts the config.",
      );
    process.exitCode = result.agrees ? ExitStatus.converted : ExitStatus.failed;
  },
};
