import { availableParallelism, cpus, machine, totalmem, type } from "node:os";
import type { Figures, Timing } from "./run-rounds.js";
import type { Contender, Scenario } from "./scenario.js";
import { versionOf } from "./version-of.js";
import { WRK_LOAD } from "./wrk.js";

export interface Result {
  readonly scenario: Scenario;
  readonly figures: Figures[];
}

/** Markdown, for the docs. */
export function printReport(results: Result[], contenders: Contender[], { seconds, rounds }: Timing): string {
  const versions = new Set(contenders.map((contender) => contender.version()));
  const processor = cpus()[0]?.model.trim() ?? machine();
  return [
    printTable([["Scenario", "Contender", "Rate", "Ratio", "Range of ratios"], ...results.flatMap(rowsOf)]),
    "",
    `- Method: medians of ${rounds} interleaved rounds of ${seconds} s, after a warm-up. A ratio compares a contender with`,
    "  the scenario's first, or on Caddy with the Caddyfile written directly, within one round.",
    `- Load: \`wrk ${WRK_LOAD.join(" ")}\` on loopback, with keep-alive and no access logs.`,
    `- Hardware: ${processor}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${machine()}.`,
    `- Versions: ${[...versions, `wrk ${versionOf("wrk")}`, `Node ${process.versions.node}`].join(", ")}.`,
  ].join("\n");
}

function rowsOf({ scenario, figures }: Result): string[][] {
  return figures.map(({ name, baseline, rates }, index) => {
    const base = figures.find((other) => other.name === baseline) ?? figures[0];
    const ratios = rates.map((rate, round) => rate / base.rates[round]);
    return [
      index === 0 ? scenario.title : "",
      name,
      `${Math.round(median(rates)).toLocaleString("en-US")} ${scenario.unit}`,
      printRatio(median(ratios)),
      base.name === name ? "" : `${printRatio(Math.min(...ratios))} to ${printRatio(Math.max(...ratios))}`,
    ];
  });
}

const printRatio = (ratio: number) => (ratio < 0.1 ? ratio.toPrecision(2) : ratio.toFixed(2));

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export function printTable([heads, ...rows]: string[][]): string {
  const widths = heads.map((head, column) => Math.max(head.length, ...rows.map((row) => row[column].length)));
  return [heads, widths.map((width) => "-".repeat(width)), ...rows]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}
