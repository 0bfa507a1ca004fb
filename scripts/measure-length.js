// How long and how plain the output is. Needs `npm run build`.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { countIfs, countLines, hasMachinery, hasPasses } from "./count-lines.js";

const USAGE = `Usage: node scripts/measure-length.js [--everyday FOLDER] [--wild FOLDER] [--require 'NAME<=N ...']
Each folder holds cases, with their .htaccess files under site/. Everyday ones also have configs written directly.`;

const TLS = { tlsCert: "/etc/site/tls.crt", tlsKey: "/etc/site/tls.key" };
const TARGETS = ["nginx", "caddy"];
/** The files written directly, and how many of their lines every site has. */
const REFERENCES = { nginx: ["reference.conf", 20], caddy: ["reference.caddy", 31] };

const sum = (values) => values.reduce((total, value) => total + value, 0);

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** A failed conversion has no output, which must not pass for a short one. */
function outputOf(name, { output, diagnostics }) {
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(`${name}: ${error.file}:${error.line}: ${error.message}`);
  return output;
}

async function convertCases(folder, convertPath) {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  const cases = [];
  for (const name of names.filter((one) => existsSync(join(folder, one, "site")))) {
    const outputs = {};
    for (const to of TARGETS)
      outputs[to] = outputOf(name, await convertPath(join(folder, name, "site"), { to, ...TLS }));
    cases.push({ name, ...outputs });
  }
  if (cases.length === 0) throw new Error(`There is no case in ${folder}.\n${USAGE}`);
  return cases;
}

function measureEveryday(folder, cases, bare) {
  return TARGETS.flatMap((to) => {
    const [file, common] = REFERENCES[to];
    const rows = cases.map((site) => ({
      site: site.name,
      added: countLines(site[to], to) - bare[to],
      direct: countLines(readFileSync(join(folder, site.name, file), "utf8"), to) - common,
      machinery: hasMachinery(site[to], to),
    }));
    console.table(rows);
    return [
      [`everyday_${to}`, sum(rows.map(({ added }) => added)) / sum(rows.map(({ direct }) => direct))],
      [`machinery_${to}`, rows.filter(({ machinery }) => machinery).length],
    ];
  });
}

function measureWild(cases) {
  const rows = cases.map(({ name, nginx, caddy }) => ({
    site: name,
    nginx: countLines(nginx, "nginx"),
    caddy: countLines(caddy, "caddy"),
    ifs: countIfs(nginx),
    passes: hasPasses(nginx),
  }));
  console.table(rows);
  return [
    ["wild_passes", rows.filter(({ passes }) => passes).length / rows.length],
    ["wild_ifs", median(rows.map(({ ifs }) => ifs))],
    ["wild_caddy", median(rows.map(({ nginx, caddy }) => caddy / nginx))],
  ];
}

async function main() {
  const text = { type: "string" };
  const { values } = parseArgs({ options: { everyday: text, wild: text, require: text } });
  const { convert, convertPath } = await import("../dist/index.js");
  const bare = Object.fromEntries(
    TARGETS.map((to) => [to, countLines(outputOf("An empty file", convert("", { to, ...TLS })), to)]),
  );
  const { everyday, wild } = values;
  const figures = new Map([
    ...TARGETS.map((to) => [`bare_${to}`, bare[to]]),
    ...(everyday ? measureEveryday(everyday, await convertCases(everyday, convertPath), bare) : []),
    ...(wild ? measureWild(await convertCases(wild, convertPath)) : []),
  ]);
  console.log([...figures].map(([name, figure]) => `${name}=${Number(figure.toFixed(2))}`).join(" "));
  const unmet = (values.require?.split(" ") ?? []).filter((demand) => {
    const [name, most] = demand.split("<=");
    return !(figures.get(name) <= Number(most));
  });
  if (unmet.length > 0) throw new Error(`Not met: ${unmet.join(" ")}`);
}

try {
  await main();
} catch (error) {
  console.error(`measure-length: ${error.message}`);
  process.exitCode = 1;
}
