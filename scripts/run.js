// `node scripts/run.js NAME ARGUMENTS...` runs scripts/NAME.ts, which Node cannot import until it is bundled.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const [name] = process.argv.splice(2, 1);

// Miniflare cannot be bundled, so the bundle lies where Node finds the packages.
const outfile = join(import.meta.dirname, `../node_modules/.cache/${name}-${process.pid}.mjs`);
await build({
  entryPoints: [join(import.meta.dirname, `${name}.ts`)],
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  outfile,
});
process.on("exit", () => rmSync(outfile, { force: true }));
await import(pathToFileURL(outfile).href);
