// Runs check-edge.ts, which Node cannot import until it is bundled.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

// Miniflare cannot be bundled, so the bundle lies where Node finds the packages.
const outfile = join(import.meta.dirname, `../node_modules/.cache/check-edge-${process.pid}.mjs`);
await build({
  entryPoints: [join(import.meta.dirname, "check-edge.ts")],
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  outfile,
});
process.on("exit", () => rmSync(outfile));
await import(pathToFileURL(outfile).href);
