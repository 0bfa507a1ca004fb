// Compares the interpreter with the answers of real Apache that `parity CASES --answers FOLDER` has recorded.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { explainFlow } from "../src/commands/explain/explain-flow.js";
import { toBytes } from "../src/regex/bytes.js";
import { interpret } from "../src/flow/interpret/interpret.js";
import { optimise } from "../src/flow/passes/optimise.js";
import {
  asRecorded,
  isComparable,
  observedIn,
  readRecord,
  readRequest,
} from "../test/flow/interpret/recorded.js";
import { ETC, memoryDisk, planServer, planSite, ROOT, under } from "../test/flow/interpret/memory-site.js";

const USAGE = "Usage: node scripts/run.js check-answers ANSWERS CASES... [--floor PERCENT] [--show COUNT]";

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = {
    floor: { type: "string", default: "0" },
    show: { type: "string", default: "3" },
  } as const;
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const [answers, ...folders] = positionals;
    const [floor, show] = [Number(values.floor), Number(values.show)];
    if (folders.length === 0 || Number.isNaN(floor + show)) stop(USAGE);
    for (const folder of positionals) if (!existsSync(folder)) stop(`There is no folder ${folder}.`);
    return { answers, folders, floor, show };
  } catch (error) {
    return stop(`${error.message}\n${USAGE}`);
  }
}

const isCase = (folder: string) => ["site", "apache.conf"].some((name) => existsSync(join(folder, name)));
const casesIn = (folder: string) =>
  isCase(folder)
    ? [folder]
    : readdirSync(folder)
        .map((name) => join(folder, name))
        .filter(isCase);

function readFolder(folder: string): Record<string, string> {
  if (!existsSync(folder)) return {};
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

function describe(apache: object, ours: object): string {
  const keys = Object.keys({ ...apache, ...ours }).filter((key) => apache[key] !== ours[key]);
  const line = (answer: object) => keys.map((key) => `${key}=${answer[key] ?? "(none)"}`).join(" ");
  return `      apache: ${line(apache)}\n      interpreter: ${line(ours)}`;
}

function checkCase(folder: string, answersFile: string) {
  if (!existsSync(answersFile)) stop(`No answers are recorded for ${folder}.`);
  const { files, answers } = JSON.parse(readFileSync(answersFile, "utf8"));
  const time = statSync(answersFile).mtime;
  const site = readFolder(join(folder, "site"));
  const config = join(folder, "apache.conf");
  const isServer = existsSync(config);
  const texts = {
    ...under(ROOT, site),
    ...under(ETC, readFolder(join(folder, "etc"))),
    ...(isServer && { [`${ETC}/apache.conf`]: readFileSync(config, "utf8") }),
  };
  const disk = memoryDisk([`${ROOT}/`, ...files, ...Object.keys(texts)], time);
  const observeFile = join(folder, "observe.txt");
  const observed = observedIn(texts, existsSync(observeFile) ? readFileSync(observeFile, "utf8") : "", files);
  const { flow } = isServer ? planServer(texts) : planSite(site);
  const optimised = optimise(flow);

  return answers.filter(isComparable).map((record) => {
    const request = readRequest(record.request, time);
    const apache = readRecord(record);
    const [before, after] = [flow, optimised].map((one) =>
      asRecorded(interpret(one, request, disk), request, observed),
    );
    const [planned, kept] = [before, after].map((ours) => isDeepStrictEqual(apache, ours));
    const changed = !isDeepStrictEqual(before, after);
    const report = `    ${changed ? "CHANGED BY A PASS " : ""}${record.request}\n${describe(apache, kept ? before : after)}`;
    const told = explainFlow(flow, request, disk, () => undefined);
    const outcome =
      told.outcome === "redirect"
        ? { kind: "redirect", location: toBytes(told.location) }
        : { kind: "error" };
    const shown = asRecorded(
      { answer: { status: told.status, outcome, headers: [], substitutions: [] } },
      request,
      observed,
    );
    const explained = shown.status === apache.status && shown.location === apache.location;
    return { planned, optimised: kept, explained, changed, report };
  });
}

const { answers, folders, floor, show } = readArguments();
const cases = folders.flatMap(casesIn);
const twin = cases.find(
  (folder, at) => cases.findIndex((other) => basename(other) === basename(folder)) < at,
);
if (twin) stop(`Two cases are named ${basename(twin)}. Record and check them apart.`);
const results = cases.flatMap((folder) => {
  const checked = checkCase(folder, join(answers, `${basename(folder)}.json`));
  const different = checked.filter(({ planned, optimised }) => !planned || !optimised);
  if (different.length > 0)
    console.log(`${basename(folder)}: ${checked.length - different.length}/${checked.length}`);
  for (const { report } of different.sort((a, b) => b.changed - a.changed).slice(0, show))
    console.log(report);
  return checked;
});
if (results.length === 0) stop("No request was compared.");

const count = (key: string) => results.filter((result) => result[key]).length;
const [planned, optimised, explained] = ["planned", "optimised", "explained"].map(
  (key) => (100 * count(key)) / results.length,
);
console.log(
  `requests=${results.length} planned_pct=${planned.toFixed(2)} optimised_pct=${optimised.toFixed(2)} explained_pct=${explained.toFixed(2)} changed_by_passes=${count("changed")}`,
);
if (Math.min(planned, optimised, explained) < floor) {
  console.log(`Below the floor of ${floor}%.`);
  process.exitCode = 1;
}
