#!/usr/bin/env node
import yargs, { type CommandModule } from "yargs";
import manifest from "../../package.json" with { type: "json" };
import { convertCommand } from "./commands/convert.js";
import { explainCommand } from "./commands/explain.js";
import { migrateCommand } from "./commands/migrate.js";
import { playgroundCommand } from "./commands/playground.js";
import { verifyCommand } from "./commands/verify.js";
import { complete } from "./complete.js";
import { ExitStatus, UsageError } from "./exit-status.js";
import { printable } from "./format-diagnostics.js";

const args = process.argv.slice(2);
const asksForHelp = args.some((arg) => /^(-h|--help|help)$/.test(arg));

/** Ends the parse. Once a handler returns, yargs lays out the whole help, which would slow every run. */
class Parsed extends Error {
  constructor(readonly run: () => void | Promise<void>) {
    super();
  }
}

const afterParsing = <Flags>(command: CommandModule<object, Flags>): CommandModule<object, Flags> => ({
  ...command,
  handler(flags) {
    throw new Parsed(() => command.handler(flags));
  },
});

const commandLine = yargs(args)
  .scriptName("a2n")
  .usage("$0 <command>\n\nConverts Apache configuration, keeping the answers that Apache gave.")
  .command(afterParsing(convertCommand))
  .command(afterParsing(migrateCommand))
  .command(afterParsing(explainCommand))
  .command(afterParsing(verifyCommand))
  .command(afterParsing(playgroundCommand))
  .completion("completion", "Print the script that completes a2n in bash or zsh", complete)
  .demandCommand(1, "Name a command, as in: a2n convert .htaccess")
  .example("$0 convert .htaccess > site.conf", "Convert one file for NGINX")
  .example("$0 migrate /etc/apache2 --out new", "Migrate a whole server")
  .example("$0 convert --help", "Show the command's options")
  .parserConfiguration({
    "boolean-negation": false,
    "camel-case-expansion": false,
    "dot-notation": false,
    "greedy-arrays": false,
    "parse-positional-numbers": false,
  })
  .strict()
  .recommendCommands()
  .locale("en")
  .version(manifest.version)
  .alias("help", "h")
  .wrap(asksForHelp ? Math.min(process.stdout.columns || 100, 100) : null)
  .exitProcess(false)
  .fail((message: string | null, error: Error) => {
    throw message === null
      ? error
      : new UsageError(
          `${message}\nSee "a2n ${/^(?:migrate|explain|verify|playground|completion)$/.exec(args[0] ?? "")?.[0] ?? "convert"} --help".`,
        );
  });

async function parseAndRun(): Promise<void> {
  try {
    await commandLine.parseAsync();
  } catch (thrown) {
    if (!(thrown instanceof Parsed)) throw thrown;
    await thrown.run();
  }
}

function fail(message: string, status: number): void {
  process.stderr.write(`a2n: ${message.split("\n").map(printable).join("\n")}\n`);
  process.exitCode = status;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code !== "EPIPE") fail(`Cannot write the output: ${error.message}`, ExitStatus.usage);
});

// With nowhere left to complain, the exit status alone tells how the run went.
process.stderr.on("error", () => undefined);

try {
  await parseAndRun();
} catch (error) {
  if (error instanceof UsageError) {
    fail(error.message, ExitStatus.usage);
  } else {
    const trace = error instanceof Error && args.includes("--verbose") ? error.stack : undefined;
    const advice = "Please report it with the input; --verbose shows where it happened.";
    fail(
      `A fault in a2n or its plug-in stopped the run: ${trace ?? `${String(error)}\n${advice}`}`,
      ExitStatus.failed,
    );
  }
}
