// Compares seeded random sites on real Apache, NGINX and Caddy. Site number K of a run has the seed N + K.
// Each seed also gives a whole server, whose output must load.
import { parseArgs } from "node:util";
import { z } from "zod";
import { MissingServerError } from "../src/commands/verify/stage/errors.js";
import { compareCase, opens } from "../test/fuzz/compare-case.js";
import { randomCase, type Case, type Target } from "../test/fuzz/random-case.js";
import { loadServer, randomServer } from "../test/fuzz/random-server.js";
import { shrink } from "../test/fuzz/shrink.js";

const USAGE = "Usage: npm run fuzz -- [--seed N] [--minutes M | --sites N] [--to nginx|caddy]";

const Arguments = z
  .object({
    seed: z.coerce.number().int().default(1),
    minutes: z.coerce.number().positive().optional(),
    sites: z.coerce.number().int().positive().optional(),
    to: z.enum(["nginx", "caddy"]).optional(),
  })
  .refine(({ minutes, sites }) => !(minutes && sites), "Give --minutes or --sites, not both.");

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = Object.fromEntries(
    Object.keys(Arguments.shape).map((name) => [name, { type: "string" } as const]),
  );
  try {
    return Arguments.parse(parseArgs({ options }).values);
  } catch (error) {
    return stop(`${error instanceof z.ZodError ? z.prettifyError(error) : error.message}\n${USAGE}`);
  }
}

const describeSite = ({ texts, files }: Case) =>
  [...Object.entries(texts).map(([path, text]) => `# ${path}\n${text}`), `# files: ${files.join(" ")}`]
    .join("")
    .replace(/^/gm, "    ");

const { seed: first, minutes, sites = minutes ? Infinity : 20, to: only } = readArguments();
const end = Date.now() + (minutes ?? Infinity) * 60_000;
const tallies = (only ? [only] : (["nginx", "caddy"] as const)).map((to) => ({
  to,
  counts: { sites: 0, requests: 0, warned: 0, silent: 0, silent_sites: 0, opened: 0, failed: 0 },
}));

async function check(seed: number, isPlain: boolean, to: Target, counts: (typeof tallies)[number]["counts"]) {
  const site = { ...randomCase(seed), isPlain };
  const name = `seed ${seed} on ${to}${isPlain ? "" : " with --exact"}`;
  counts.sites++;
  try {
    const { asked, differences, warnings } = await compareCase(site, to);
    const opened = differences.filter(opens).length;
    counts.requests += asked;
    if (differences.length === 0) return;
    if (warnings.length > 0 && opened === 0) {
      counts.warned += differences.length;
      console.log(`WARNED ${name}: ${differences.length} differ (${warnings})`);
      return;
    }
    counts.silent += differences.length;
    counts.silent_sites++;
    counts.opened += opened;
    const shrunk = await shrink(site, to, differences[0]);
    console.log(`${opened > 0 ? "OPENED" : "SILENT"} ${name}`);
    for (const { request, apache, target } of differences)
      console.log(
        `  ${request}\n      apache: ${JSON.stringify(apache)}\n      ${to}: ${JSON.stringify(target)}`,
      );
    console.log(`  The site, shrunk for the first request:\n${describeSite(shrunk)}`);
  } catch (error) {
    if (error instanceof MissingServerError) stop(error.message);
    counts.failed++;
    const reasons = (error.diagnostics ?? []).map(({ message }) => `\n  ${message}`).join("");
    console.log(`FAILED ${name}: ${error.message}${reasons}\n${describeSite(site)}`);
  }
}

async function checkLoading(seed: number, to: Target, counts: (typeof tallies)[number]["counts"]) {
  const server = randomServer(seed);
  try {
    await loadServer(server, to);
  } catch (error) {
    counts.failed++;
    const texts = { "apache.conf": server.config, ...server.files };
    console.log(
      `NOT LOADED seed ${seed} on ${to}: ${error.message}\n${describeSite({ texts, files: [], requests: [] })}`,
    );
  }
}

function printCounts(label: string) {
  for (const { to, counts } of tallies)
    console.log(label, to, ...Object.entries(counts).map(([name, count]) => `${name}=${count}`));
}

for (let done = 0; done < sites && Date.now() < end; done++) {
  if (done > 0 && done % 10 === 0) printCounts("so far");
  for (const { to, counts } of tallies) {
    for (const isPlain of [true, false]) await check(first + done, isPlain, to, counts);
    await checkLoading(first + done, to, counts);
  }
}
printCounts("total");
if (tallies.some(({ counts }) => counts.silent + counts.failed > 0 || counts.requests === 0))
  process.exitCode = 1;
