// Compiles each grammar/NAME.peggy to grammar/generated/NAME.js, with its type declarations.
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import peggy from "peggy";

const project = join(import.meta.dirname, "..");
const outputFolder = join(project, "grammar/generated");

/** The rules named `Start…`, or else the first rule. */
function findStartRules(text, grammarSource) {
  const { rules } = peggy.parser.parse(text, { grammarSource, reservedWords: peggy.RESERVED_WORDS });
  const names = rules.map((rule) => rule.name);
  const marked = names.filter((name) => name.startsWith("Start"));
  return marked.length > 0 ? marked : names.slice(0, 1);
}

const declarations = (startRules) => `
export type StartRule = ${startRules.map((name) => JSON.stringify(name)).join(" | ")};
export interface Position { readonly offset: number; readonly line: number; readonly column: number }
export interface ParseOptions { readonly startRule?: StartRule; readonly [name: string]: unknown }
export declare class SyntaxError extends globalThis.SyntaxError {
  readonly location: { readonly start: Position; readonly end: Position };
  readonly expected: readonly unknown[] | null;
  readonly found: string | null;
}
export declare function parse(input: string, options?: ParseOptions): unknown;
`;

// A test run or an editor may be reading the file at this moment.
function replaceFile(path, text) {
  const temporary = `${path}.${process.pid}`;
  writeFileSync(temporary, text);
  renameSync(temporary, path);
}

function generate(grammarSource) {
  const text = readFileSync(join(project, grammarSource), "utf8");
  const output = join(outputFolder, basename(grammarSource, ".peggy"));
  try {
    const allowedStartRules = findStartRules(text, grammarSource);
    const parser = peggy.generate(text, { output: "source", format: "es", grammarSource, allowedStartRules });
    replaceFile(`${output}.js`, parser);
    replaceFile(`${output}.d.ts`, declarations(allowedStartRules));
  } catch (error) {
    console.error(error.format?.([{ source: grammarSource, text }]) ?? `${grammarSource}: ${error.message}`);
    process.exitCode = 1;
  }
}

mkdirSync(outputFolder, { recursive: true });
for (const name of readdirSync(join(project, "grammar"))) {
  if (name.endsWith(".peggy")) generate(`grammar/${name}`);
}
