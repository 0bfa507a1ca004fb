import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { convert } from "../../src/index.js";
import { installed } from "../../test/servers/installed.js";
import { checkNginxConfig, mainConfig } from "../../test/servers/nginx.js";
import { Sandbox } from "../../test/servers/sandbox.js";
import { median, printTable } from "../print-report.js";
import { mixedRules, redirectRules, redirects, tree, virtualHosts } from "./inputs.js";

/** Makes a process say what it used, on a descriptor of its own. */
const REPORTER = `process.on("exit", () => require("fs").writeSync(3, JSON.stringify(process.resourceUsage())));`;

const SMALL = mixedRules(199);

const oneFile = (title: string, write: (count: number) => string) =>
  [10_000, 100_000].map((count): Large => [
    `${count.toLocaleString("en-US")} ${title}`,
    () => ({ ".htaccess": write(count) }),
    "",
  ]);

type Large = [title: string, files: () => Record<string, string>, entry: string];

const LARGE: Large[] = [
  ...oneFile("`Redirect` lines", redirects),
  ...oneFile("redirecting rules", redirectRules),
  ...oneFile("mixed rules", mixedRules),
  ["1,000 virtual hosts", () => ({ "hosts.conf": virtualHosts(1000) }), "hosts.conf"],
  ["3,000 `.htaccess` files", () => tree(3000), ""],
];

interface Cost {
  readonly elapsed: number;
  readonly processor: number;
  readonly megabytes: number;
}

function runNode(reporter: string, args: string[]): Cost {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ["--require", reporter, ...args], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const elapsed = performance.now() - start;
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${output[2]?.slice(-2000) ?? ""}`);
  const used = JSON.parse(output[3] ?? "") as NodeJS.ResourceUsage;
  return {
    elapsed,
    processor: (used.userCPUTime + used.systemCPUTime) / 1000,
    megabytes: used.maxRSS / 1024,
  };
}

function runLibrary(): Cost {
  const [start, before] = [performance.now(), process.cpuUsage()];
  if (!convert(SMALL).output) throw new Error("The library refused the 200-line file.");
  const { user, system } = process.cpuUsage(before);
  return { elapsed: performance.now() - start, processor: (user + system) / 1000, megabytes: NaN };
}

function rowOf(title: string, costs: Cost[], loads = ""): string[] {
  const cell = (key: keyof Cost, unit: string): string => {
    const figure = Math.round(median(costs.map((cost) => cost[key])));
    return Number.isNaN(figure) ? "" : `${figure.toLocaleString("en-US")} ${unit}`;
  };
  const row = [title, cell("elapsed", "ms"), cell("processor", "ms"), cell("megabytes", "MB"), loads];
  console.error(row.join("  "));
  return row;
}

/** Times the built command and the library on generated inputs, and returns a Markdown table. */
export function measureConversion(command: string, rounds: number): Promise<string> {
  return Sandbox.run((sandbox) => {
    const reporter = sandbox.write("reporter.cjs", REPORTER);
    const output = join(sandbox.folder, "output.conf");
    const runCommand = (input: string): Cost => runNode(reporter, [command, "convert", input, "-o", output]);
    const [empty, small] = [sandbox.write("empty.cjs", ""), sandbox.write("small/.htaccess", SMALL)];
    const starts = Array.from({ length: rounds }, () => [runNode(reporter, [empty]), runCommand(small)]);
    const rows = [
      ["Input", "Elapsed", "Processor time", "Peak memory", "`nginx -t`"],
      rowOf(
        "Bare Node",
        starts.map(([bare]) => bare),
      ),
      rowOf(
        "200 lines, the command",
        starts.map(([, own]) => own),
      ),
      rowOf("200 lines, the library, warm", Array.from({ length: 40 + rounds }, runLibrary).slice(-rounds)),
    ];
    for (const [at, [title, files, entry]] of LARGE.entries()) {
      for (const [path, content] of Object.entries(files())) sandbox.write(`${at}/${path}`, content);
      const cost = runCommand(join(sandbox.folder, String(at), entry));
      const check = installed.nginx && checkNginxConfig(sandbox, mainConfig(readFileSync(output, "utf8")));
      if (check && check.status !== 0) console.error(check.complaints);
      rows.push(rowOf(title, [cost], check ? (check.status === 0 ? "passes" : "fails") : "not installed"));
    }
    return Promise.resolve(printTable(rows));
  });
}
