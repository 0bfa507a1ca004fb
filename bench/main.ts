import { parseArgs } from "node:util";
import { measureConversion } from "./conversion/measure-conversion.js";
import { printReport, type Result } from "./print-report.js";
import { runRounds } from "./run-rounds.js";
import type { Contender, Scenario } from "./scenario.js";
import { versionOf } from "./version-of.js";

/** Progress goes to standard error, and the report to standard output. */
export async function main(args: string[], scenarios: Scenario[], unsorted: Contender[], command: string) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      seconds: { type: "string", default: "3" },
      rounds: { type: "string", default: "9" },
      help: { type: "boolean" },
    },
  });
  const names = ["conversion", ...scenarios.map(({ name }) => name)];
  const usage = `Usage: npm run bench -- [${names.join(" | ")}]... [--seconds N] [--rounds N]`;
  if (values.help) return console.log(usage);
  const unknown = positionals.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`There is no scenario "${unknown}".\n${usage}`);
  const timing = {
    seconds: readCount("seconds", values.seconds),
    rounds: readCount("rounds", values.rounds),
  };

  if (positionals.length === 0 || positionals.includes("conversion")) {
    console.log(`${await measureConversion(command, timing.rounds)}\n`);
    if (positionals.length === 1) return;
  }

  const contenders = unsorted.toSorted((a, b) => a.order - b.order);
  const missing = new Set(contenders.flatMap((contender) => contender.missing));
  if (!versionOf("wrk")) missing.add("wrk");
  if (missing.size > 0) throw new Error(`First run: sudo apt-get install ${[...missing].join(" ")}`);

  // Ctrl-C unwinds instead of exiting, so that the sandboxes are removed.
  const interruption = new AbortController();
  process.once("SIGINT", () => interruption.abort());
  const context = { contenders, signal: interruption.signal };

  const results: Result[] = [];
  for (const scenario of scenarios) {
    if (positionals.length > 0 && !positionals.includes(scenario.name)) continue;
    console.error(`${scenario.name}, in ${scenario.unit}`);
    const figures = await scenario.withTrials(context, (trials) => runRounds(trials, timing));
    results.push({ scenario, figures });
  }
  console.log(printReport(results, contenders, timing));
}

function readCount(option: string, text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${option} must be a whole number above 0, not "${text}".`);
  return Number(text);
}
