import type { Argv, CommandModule, InferredOptionTypes } from "yargs";
import { explainOnDisk } from "../../commands/explain/explain-path.js";
import { describeExplanation } from "../../commands/explain/describe.js";
import { readRequest } from "../../commands/explain/explain-input.js";
import { ExitStatus, UsageError } from "../exit-status.js";
import { printable } from "../format-diagnostics.js";
import { openInput } from "../open-input.js";
import { printDiagnostics } from "../print-diagnostics.js";
import { readSiteFlags, repeatable, single, siteFlags } from "../site-flags.js";

const { base, kind, sysroot, module, define } = siteFlags;

const explainFlags = {
  method: { ...single<string>(), group: "Request:", describe: "The method", defaultDescription: "GET" },
  header: { ...repeatable, alias: "H", group: "Request:", describe: '"Name: value"; repeatable' },
  ip: { ...single<string>(), group: "Request:", describe: "The client's address" },
  root: { ...siteFlags.root, defaultDescription: "where the input lies" },
  exists: {
    ...repeatable,
    group: "Site:",
    describe: "Pretend that this file, or folder/, exists; repeatable",
  },
  base,
  kind,
  sysroot,
  module,
  define,
  json: { type: "boolean", group: "Output:", describe: "Write JSON" },
} as const;

type Flags = InferredOptionTypes<typeof explainFlags> & {
  input: string | undefined;
  url: string | undefined;
};

function splitHeader(header: string): [string, string] {
  const [, name, value = ""] = /^([^:]+):(.*)$/s.exec(header) ?? [];
  if (name === undefined)
    throw new UsageError(`--header must be "Name: value", not ${JSON.stringify(header)}.`);
  return [name.trim(), value.trim()];
}

export const explainCommand: CommandModule<object, Flags> = {
  command: "explain <input> <url>",
  describe: "Show what Apache does with one request, line by line",
  builder: (command: Argv) =>
    command
      .positional("input", {
        type: "string",
        describe: "A .htaccess file, a site's folder, or a server's config",
      })
      .positional("url", { type: "string", describe: "A path, or a whole URL" })
      .nargs("input", 1)
      .options(explainFlags)
      .example("$0 explain . /old/page?id=7", "A site in this folder")
      .example(
        "$0 explain .htaccess https://example.com/about --exists about.php",
        "With a file that is not here",
      )
      .epilogue(
        "Exit status: 0 explained, whatever the answer; 1 errors in the config; 2 wrong usage or unreadable input.",
      ),
  async handler(flags) {
    const headers = Object.fromEntries((flags.header ?? []).map(splitHeader));
    const asked = readRequest(flags.url, {
      method: flags.method,
      headers,
      ip: flags.ip,
      exists: flags.exists,
    });
    if ("problems" in asked) {
      const name = (option: string): string =>
        option === "url" ? "The URL" : `--${option.replace("headers", "header")}`;
      throw new UsageError(
        asked.problems.map(({ option, problem }) => `${name(option)} ${problem}.`).join("\n"),
      );
    }
    const options = await readSiteFlags(flags);
    const source = await openInput(flags.input);
    const { explanation, diagnostics } = explainOnDisk(source.input, options, asked);
    // Warnings and notes speak of converting, and are for that command.
    const errors = diagnostics.filter(
      ({ severity, code }) =>
        severity === "error" || code === "access-files-below" || code === "option-unused",
    );
    printDiagnostics(errors, { diagnostics: "plain" }, source.displayPath);
    if (!explanation) {
      process.exitCode = errors.some(({ code }) => code === "input-unreadable")
        ? ExitStatus.usage
        : ExitStatus.failed;
      return;
    }
    const lines = flags.json
      ? [JSON.stringify(explanation, null, 2)]
      : describeExplanation(explanation).map(printable);
    process.stdout.write(`${lines.join("\n")}\n`);
  },
};
