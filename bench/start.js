// Node cannot import TypeScript, so the benchmark is bundled first, with every scenario and contender.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const defaultExportsOf = (folder) =>
  readdirSync(join(import.meta.dirname, folder))
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => `(await import(${JSON.stringify(`./${folder}/${name}`)})).default`);

const contents = `
  export { main } from "./main.ts";
  export const scenarios = [${defaultExportsOf("scenarios").join()}];
  export const contenders = [${defaultExportsOf("contenders").join()}];`;

async function load() {
  const folder = mkdtempSync(join(tmpdir(), "a2n-bench-"));
  const outfile = join(folder, "bench.mjs");
  try {
    const stdin = { contents, resolveDir: import.meta.dirname };
    await build({ stdin, outfile, bundle: true, platform: "node", format: "esm", logLevel: "silent" });
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

try {
  const { main, scenarios, contenders } = await load();
  await main(process.argv.slice(2), scenarios, contenders, join(import.meta.dirname, "../dist/cli.js"));
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
}
