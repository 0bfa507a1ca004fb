// Builds the playground as one HTML file, with its script, worker and styles inside.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const project = join(import.meta.dirname, "..");

async function bundle(entry, define = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: project,
    entryPoints: [`playground/${entry}`],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2023",
    loader: { ".htaccess": "text", ".conf": "text" },
    legalComments: "none",
    logLevel: "warning",
    metafile: true,
    write: false,
    define,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** The page carries copies of its libraries, so it must carry their licences. */
function licencesOf(inputs) {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const file = readdirSync(join(project, folder)).find((name) => /^licen[cs]e/i.test(name));
      if (!file) throw new Error(`${folder} has no licence file.`);
      return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(project, folder, file), "utf8")}`;
    })
    .join("\n\n")
    .replace(/-(?=-)/g, "- ");
}

export async function buildPlayground(outdir) {
  const [worker, style] = await Promise.all([bundle("worker.ts"), bundle("style.css")]);
  const main = await bundle("main.ts", { WORKER_SOURCE: JSON.stringify(worker.text) });
  // Inside a script element, these would change where the element ends.
  const script = main.text.replace(/<(?=!--|\/?script)/gi, "\\x3C");
  const parts = {
    "<!-- policy -->": `<meta http-equiv="Content-Security-Policy" content="${policyFor(script)}" />`,
    "<!-- style -->": `<style>${style.text}</style>`,
    "<!-- script -->": `<script>${script}</script>\n<!--\n${licencesOf([...worker.inputs, ...main.inputs])}\n-->`,
  };
  const template = readFileSync(join(project, "playground/index.html"), "utf8");
  mkdirSync(join(outdir, "playground"), { recursive: true });
  writeFileSync(
    join(outdir, "playground/index.html"),
    template.replace(/<!-- \w+ -->/g, (mark) => parts[mark]),
  );
}

/** The browser itself then keeps the page from loading or sending anything. */
function policyFor(script) {
  return [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
  ].join("; ");
}
