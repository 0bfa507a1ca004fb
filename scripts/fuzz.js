// Runs fuzz.ts, which Node cannot import until it is bundled.
import { join } from "node:path";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: [join(import.meta.dirname, "fuzz.ts")],
  bundle: true,
  format: "esm",
  platform: "node",
  write: false,
});
await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
