// Holds each Cloudflare format to the answers of real Apache that `parity CASES --answers FOLDER` has recorded.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { parseArgs } from "node:util";
import { convertPath } from "../src/index.js";
import { brokenLimits, PLANS } from "../test/targets/cloudflare/model/limits.js";
import { LocalEdge } from "../test/targets/cloudflare/model/miniflare.js";
import {
  fileAt,
  readCase,
  wrongHeaders,
  wrongRewrite,
  wrongRoute,
} from "../test/targets/cloudflare/model/recorded-case.js";
import { shapeErrors } from "../test/targets/cloudflare/model/sdk-shapes.js";
import { Zone } from "../test/targets/cloudflare/model/zone.js";
import { ROOT } from "../test/flow/interpret/memory-site.js";
import { canonicalUrl } from "../test/flow/interpret/recorded.js";

const USAGE =
  "Usage: node scripts/run.js check-edge ANSWERS CASES... [--worker-floor PERCENT] [--business-floor PERCENT] [--only FORMAT] [--show COUNT] [--missed]";
const SERVER_NAMES = ["example.com", "www.example.com"];

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = {
    "worker-floor": { type: "string", default: "0" },
    "business-floor": { type: "string", default: "0" },
    only: { type: "string", default: "" },
    show: { type: "string", default: "3" },
    missed: { type: "boolean", default: false },
  } as const;
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const [answers, ...folders] = positionals;
    const floors = {
      worker: Number(values["worker-floor"]),
      "rules business": Number(values["business-floor"]),
    };
    const show = Number(values.show);
    if (folders.length === 0 || [show, ...Object.values(floors)].some(Number.isNaN)) stop(USAGE);
    for (const folder of positionals) if (!existsSync(folder)) stop(`There is no folder ${folder}.`);
    return { ...values, answers, folders, floors, show };
  } catch (error) {
    return stop(`${error.message}\n${USAGE}`);
  }
}

const isCase = (folder: string) => existsSync(join(folder, "site"));
const casesIn = (folder: string) =>
  (isCase(folder) ? [folder] : readdirSync(folder).map((name) => join(folder, name))).filter(isCase);
const batchOf = ({ exchanges }) => exchanges.map(({ request, reply }) => ({ ...request, reply }));

/** `ownHeaders` are those that an answer of the edge's own must get right. */
function verdict(site, exchange, answer, ownHeaders: string[]) {
  if (answer.originUrl === undefined)
    return {
      isTaken: true,
      wrong: wrongRoute(exchange, answer) ?? wrongHeaders(exchange, answer, ownHeaders),
    };
  const isRewritten = canonicalUrl(answer.originUrl) !== canonicalUrl(exchange.request.url);
  const wrong = isRewritten ? wrongRewrite(exchange, answer.originUrl, site.originAnswer) : undefined;
  if (answer.status !== exchange.reply.status) return { wrong: wrongRoute(exchange, answer) };
  return { isRewritten, wrong: wrong ?? wrongHeaders(exchange, answer, site.headerNames) };
}

function checkRules(site, { output }, { plan, documents }) {
  const document = JSON.parse(output);
  documents.set(output, document);
  const broken = brokenLimits(document, plan);
  if (broken.length > 0) throw new Error(broken.join("\n    "));
  const zone = new Zone(document);
  return site.exchanges.map((exchange) => {
    const answer = zone.answer(exchange.request, ({ url }) => ({ ...exchange.reply, originUrl: url }));
    return verdict(site, exchange, answer, []);
  });
}

async function checkWorker(site, { output }, { edge }) {
  const answers = await edge.askWorker(output, batchOf(site));
  return site.exchanges.map((exchange, at) => verdict(site, exchange, answers[at], site.headerNames));
}

function pagesVerdict(site, exchange, answer) {
  if (answer.status === 404 || answer.status === 405) return {};
  if (answer.status !== 200) return { isTaken: true, wrong: wrongRoute(exchange, answer) };
  const { request, route } = exchange;
  const isRewritten = request.method === "GET" && answer.body !== `file ${fileAt(request.url)}`;
  if (route.status !== 200 || route.served?.replace(" (edited)", "") !== answer.body)
    return {
      wrong: isRewritten && `apache: ${route.status} ${route.served ?? ""}\n      edge: ${answer.body}`,
    };
  // Cloudflare gives this lifetime to any file for which `_headers` names none.
  const isStock = (name) => answer.headers[name] === "public, max-age=0, must-revalidate";
  const names = site.headerNames.filter((name) => name in answer.headers && !isStock(name));
  return { isRewritten, wrong: wrongHeaders(exchange, answer, names) };
}

function checkPagesLimits(files) {
  const linesOf = (name) => (files[name] ?? "").split("\n").filter((line) => /^\s*[^#\s]/.test(line));
  const [redirects, headers] = [linesOf("_redirects"), linesOf("_headers")];
  const firstDynamic = redirects.findIndex((line) => /^\S*(?:\*|:[a-z])/i.test(line));
  const dynamic = firstDynamic < 0 ? 0 : redirects.length - firstDynamic;
  if (dynamic > 100 || redirects.length - dynamic > 2000 || redirects.some(({ length }) => length > 1000))
    throw new Error("_redirects is over its limits");
  if (headers.filter((line) => /^\S/.test(line)).length > 100 || headers.some(({ length }) => length > 2000))
    throw new Error("_headers is over its limits");
  return redirects.length + headers.length;
}

async function checkPages(site, result, { edge }) {
  const written = Object.fromEntries(result.files.map(({ path, content }) => [path, content]));
  if (checkPagesLimits(written) === 0) return site.exchanges.map(() => ({}));
  const hosted = site.files.filter((path) => path.startsWith(`${ROOT}/`) && !path.endsWith(".php"));
  const files = [...hosted.map((path) => [relative(ROOT, path), `file ${path}`]), ...Object.entries(written)];
  const folder = mkdtempSync(join(tmpdir(), "a2n-pages-"));
  try {
    for (const [name, text] of files) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    const answers = await edge.askPages(folder, batchOf(site));
    return site.exchanges.map((exchange, at) => pagesVerdict(site, exchange, answers[at]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function checkRun(site, run) {
  const { format, plan, check } = run;
  const result = await convertPath(site.root, {
    to: "cloudflare",
    format,
    plan,
    root: ROOT,
    serverNames: SERVER_NAMES,
  });
  const error = result.diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(error.message);
  const verdicts = await check(site, result, run);
  return verdicts.map((one, at) => ({ ...site.exchanges[at], ...one }));
}

function share(results) {
  const taken = results.filter(({ isTaken }) => isTaken).length;
  const percent = (100 * taken) / (results.length || 1);
  return { percent, text: `${percent.toFixed(1)}% (${taken}/${results.length})` };
}

const { answers, folders, floors, only, show, missed } = readArguments();
const documents = new Map();
const runs = [
  ...Object.keys(PLANS).map((plan) => ({
    name: `rules ${plan}`,
    format: "rules",
    plan,
    check: checkRules,
    documents,
  })),
  { name: "worker", format: "worker", check: checkWorker, edge: new LocalEdge() },
  { name: "pages", format: "pages", check: checkPages, edge: new LocalEdge() },
]
  .filter(({ name }) => name.includes(only))
  .map((run) => ({ ...run, results: [] }));
if (runs.length === 0) stop(`No format or plan is named ${only}.`);

function fail(message: string) {
  console.log(message);
  process.exitCode = 1;
}

for (const folder of folders.flatMap(casesIn)) {
  const answersFile = join(answers, `${basename(folder)}.json`);
  if (!existsSync(answersFile)) stop(`No answers are recorded for ${folder}.`);
  const site = readCase(folder, answersFile);
  if (site.exchanges.length === 0) continue;
  const checks = runs.map(async (run) => {
    const title = `${basename(folder)}, ${run.name}`;
    const results = await checkRun(site, run).catch((error) => (fail(`${title}: ${error.message}`), []));
    run.results.push(...results);
    const wrong = results.filter((result) => result.wrong);
    if (wrong.length > 0) fail(`${title}: ${wrong.length} wrong`);
    for (const result of wrong.slice(0, show)) console.log(`    ${result.line}\n      ${result.wrong}`);
    const left = missed ? results.filter(({ decider, isTaken }) => decider === "config" && !isTaken) : [];
    if (left.length > 0) console.log(`${title}: ${left.length} left to the origin`);
    for (const { route, line } of left.slice(0, show)) console.log(`    ${route.status} ${line}`);
  });
  await Promise.all(checks);
}
await Promise.all(runs.map(({ edge }) => edge?.stop()));
if (documents.size > 0)
  for (const error of new Set(shapeErrors([...documents.values()]))) fail(`SDK types: ${error}`);

for (const { name, results } of runs) {
  const count = (key: string) => results.filter((result) => result[key]).length;
  const all = share(results.filter(({ decider }) => decider));
  const withoutDisk = share(results.filter(({ decider }) => decider === "config"));
  console.log(
    `${name}: requests=${results.length} wrong=${count("wrong")} rewritten=${count("isRewritten")} of_all=${all.text} without_disk=${withoutDisk.text}`,
  );
  if (results.length === 0) fail("No request was compared.");
  if (withoutDisk.percent < floors[name]) fail(`Below the floor of ${floors[name]}%.`);
}
