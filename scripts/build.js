// Bundles the command and the library into dist/, or into the folder given.
// Type declarations are a step of their own: `npm run types`.
import { join } from "node:path";
import { build } from "esbuild";

const common = {
  absWorkingDir: join(import.meta.dirname, ".."),
  outdir: process.argv[2] ?? "dist",
  bundle: true,
  format: "esm",
  target: "node20",
  logLevel: "warning",
};

const results = await Promise.allSettled([
  // One file with its dependencies inside starts much sooner than a tree of modules.
  // Prettier is large and only a Worker needs it, so it is loaded from node_modules on demand.
  build({ ...common, platform: "node", external: ["prettier"], entryPoints: { cli: "src/cli/main.ts" } }),
  build({
    ...common,
    platform: "node",
    packages: "external",
    splitting: true,
    entryPoints: { index: "src/index.ts", plugin: "src/plugin.ts" },
  }),
]);

// esbuild has already printed the reasons.
if (results.some(({ status }) => status === "rejected")) process.exitCode = 1;
