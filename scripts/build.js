// Bundles the command, the library and the playground into dist/, or into the folder given.
// Type declarations are a step of their own: `npm run types`.
import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { buildPlayground } from "./build-playground.js";

const project = join(import.meta.dirname, "..");
const outdir = resolve(project, process.argv[2] ?? "dist");

const common = {
  absWorkingDir: project,
  outdir,
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

/** A script has no `import` statements. Getters such as `fs.promises` stay unread until they are used. */
const builtinsWithoutImport = {
  name: "builtins-without-import",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: "builtin", sideEffects: false } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
    }));
  },
};

/** Making a segmenter loads Unicode tables, which only the help's layout needs. */
const LAZY_SEGMENTER = `class LazySegmenter {
  segment(text) { return (this.real ??= new Intl.Segmenter()).segment(text); }
}`;

/** The command is one function in one script, dependencies included, which launcher.js calls. */
async function buildCommand() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    // Prettier is large and only a Worker needs it, so it is loaded from node_modules on demand.
    external: ["prettier"],
    define: { "import.meta": "importMeta", "Intl.Segmenter": "LazySegmenter" },
    plugins: [builtinsWithoutImport],
    // Reading the script is a good part of start-up. Names stay, for the trace that --verbose shows.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    write: false,
  });
  const body = outputFiles[0].text.replace(/^#!.*/, "").replace(/(?<![\w$.])import\(/g, "importModule(");
  const launcher = join(outdir, "cli.js");
  mkdirSync(outdir, { recursive: true });
  rmSync(join(outdir, "command.cache"), { force: true });
  writeFileSync(
    join(outdir, "command.js"),
    `(async function (importMeta, importModule) {"use strict";\n${LAZY_SEGMENTER}${body}})`,
  );
  copyFileSync(join(import.meta.dirname, "launcher.js"), launcher);
  chmodSync(launcher, 0o755);

  const training = `
    process.argv = ["node", "a2n", "convert", "samples/php-site"];
    (await import(${JSON.stringify(pathToFileURL(launcher).href)})).saveCache();`;
  const { status, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
    cwd: project,
    input: training,
  });
  if (status !== 0) throw new Error(`The built command cannot convert a sample:\n${stderr}`);
}

// Chunks are named by their content, so those of an earlier build would pile up.
for (const name of existsSync(outdir) ? readdirSync(outdir) : [])
  if (name.startsWith("chunk-")) rmSync(join(outdir, name));

const results = await Promise.allSettled([
  buildCommand(),
  buildPlayground(outdir),
  build({
    ...common,
    packages: "external",
    splitting: true,
    entryPoints: { index: "src/index.ts", browser: "src/browser.ts", plugin: "src/plugin.ts" },
  }),
]);

for (const { status, reason } of results) {
  if (status === "fulfilled") continue;
  // esbuild has already printed its own reasons.
  if (!reason.errors) console.error(reason.message);
  process.exitCode = 1;
}
