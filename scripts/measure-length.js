// How many lines the output adds to a bare server block for each line of input. Needs `npm run build`.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";

const USAGE = `Usage: node scripts/measure-length.js FOLDER... [--max N]
A folder is a case, with its .htaccess files under site/, or holds cases.`;

const countLines = (text) => text.split("\n").filter((line) => /^\s*[^\s#]/.test(line)).length;
const isCase = (folder) => existsSync(join(folder, "site"));

function findCases(folder) {
  if (isCase(folder)) return [folder];
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  const cases = (isFolder ? readdirSync(folder).sort() : []).map((name) => join(folder, name)).filter(isCase);
  if (cases.length === 0) throw new Error(`There is no case in ${folder}.\n${USAGE}`);
  return cases;
}

const countInput = (site) =>
  readdirSync(site, { recursive: true })
    .filter((path) => basename(path) === ".htaccess")
    .reduce((sum, path) => sum + countLines(readFileSync(join(site, path), "utf8")), 0);

/** A failed conversion has no output, which must not pass for a short one. */
function countOutput(name, { output, diagnostics }) {
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(`${name}: ${error.file}:${error.line}: ${error.message}`);
  return countLines(output);
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

async function main() {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { max: { type: "string" } } });
  if (positionals.length === 0) throw new Error(`Name at least one folder.\n${USAGE}`);
  if (values.max !== undefined && !/^\d+(\.\d+)?$/.test(values.max)) {
    throw new Error(`--max must be a number, not "${values.max}".`);
  }
  const { convert, convertPath } = await import("../dist/index.js");
  const bare = countOutput("An empty file", convert(""));

  const sites = [];
  for (const folder of positionals.flatMap(findCases)) {
    const input = countInput(join(folder, "site"));
    if (input === 0) throw new Error(`${folder} has no .htaccess lines to measure against.`);
    const added = countOutput(folder, await convertPath(join(folder, "site"))) - bare;
    sites.push({ name: basename(folder), input, added, ratio: added / input });
  }

  const printRow = (name, ...cells) =>
    console.log(...cells.map((cell) => String(cell).padStart(6)), "", name);
  printRow("site", "ratio", "input", "added");
  for (const { name, ratio, input, added } of sites.toSorted((a, b) => a.ratio - b.ratio)) {
    printRow(name, ratio.toFixed(2), input, added);
  }
  const middle = median(sites.map(({ ratio }) => ratio));
  console.log(`sites=${sites.length} bare=${bare} median=${middle.toFixed(2)}`);
  if (middle > Number(values.max ?? Infinity)) throw new Error(`The median is above ${values.max}.`);
}

try {
  await main();
} catch (error) {
  console.error(`measure-length: ${error.message}`);
  process.exitCode = 1;
}
