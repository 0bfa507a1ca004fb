// Writes the reference pages from the source's own tables, into docs/ or into the folder given.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { format, resolveConfig } from "prettier";

const project = join(import.meta.dirname, "..");
const outputFolder = process.argv[2] ?? join(project, "docs");

/** Node cannot import TypeScript, so the tables are bundled first. Any file named diagnostics.ts is a catalogue. */
async function loadTables() {
  const catalogues = ["src", "targets"].flatMap((folder) =>
    readdirSync(join(project, folder), { recursive: true })
      .filter((path) => basename(path) === "diagnostics.ts")
      .map((path) => `./${folder}/${path}`),
  );
  const contents = `
    export { directiveRows } from "./src/apache/lower/directive-table.ts";
    export { untranslatedDirectives } from "./src/apache/lower/untranslated/index.ts";
    export { nginxGaps } from "./targets/nginx/gaps.ts";
    export { caddyGaps } from "./targets/caddy/gaps.ts";
    export { cloudflareGaps, cloudflareReach } from "./targets/cloudflare/gaps.ts";
    ${catalogues.map((path, index) => `import * as stage${index} from ${JSON.stringify(path)};`).join("\n")}
    export const stages = [${catalogues.map((_, index) => `stage${index}`).join()}];`;
  const stdin = { contents, resolveDir: project };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

/** Outside backticks the tables hold plain text, in which Markdown would find tags, emphasis and formulas. */
const escape = (text) =>
  text
    .replace(/`[^`]*`|[\\<*$~[]|\b_|_\b/g, (found) => (found.length > 1 ? found : `\\${found}`))
    .replaceAll("|", "\\|");
const label = ({ name, section }) => (section ? `<${name}>` : name);
const code = (text) => `\`${text}\``;
const moduleName = (module) => (module === "core" ? module : `mod_${module}`);

const table = (heads, rows) =>
  [heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

/** Sorted by key, without regard to the locale, so that every machine writes the same page. */
function groupBy(items, keyOf) {
  const keys = [...new Set(items.map(keyOf))].sort();
  return keys.map((key) => [key, items.filter((item) => keyOf(item) === key)]);
}

const EFFECTS = { harmless: "Note", differs: "Warning", guards: "Closed" };

const entriesOf = (stages) =>
  stages
    .flatMap((stage) => Object.values(stage))
    .flatMap((catalogue) => Object.entries(catalogue))
    .filter(([, raise]) => raise?.summary !== undefined)
    .map(([name, { severity, summary }]) => ({ name, severity, summary }));

/** Gives a target's cell for a directive. A warning that its gaps leave out would make a "Yes" untrue, so that throws. */
function columnFor(target, gaps, { stages, directiveRows }) {
  const own = entriesOf(stages).filter(({ name }) => name.startsWith(`${target}-`));
  const labels = directiveRows.map(label);
  const faults = [
    ...own
      .filter(({ name, severity }) => severity === "warning" && !(name in gaps))
      .map(({ name }) => `lacks ${name}`),
    ...Object.values(gaps)
      .flat()
      .filter((name) => !labels.includes(name))
      .map((name) => `names ${name}, which is no translated directive`),
  ];
  if (faults.length > 0) throw new Error(`targets/${target}/gaps.ts ${faults.join("; ")}`);
  return (row) => {
    const codes = Object.keys(gaps).filter((name) => gaps[name].includes(label(row)));
    return codes.length > 0
      ? `See ${codes
          .sort()
          .map((name) => code(name.slice(target.length + 1)))
          .join(", ")}`
      : "Yes";
  };
}

/** Cloudflare takes over only some directives, so its cell says how far one can move. */
function cloudflareColumn(tables) {
  const { cloudflareGaps, cloudflareReach, directiveRows } = tables;
  const gapsOf = columnFor("cloudflare", cloudflareGaps, tables);
  const stray = Object.keys(cloudflareReach).find((name) => !directiveRows.map(label).includes(name));
  if (stray) throw new Error(`targets/cloudflare/gaps.ts names ${stray}, which is no translated directive`);
  return (row) =>
    [cloudflareReach[label(row)] ?? "Stays", gapsOf(row)].filter((part) => part !== "Yes").join(". ");
}

function directivesPage(tables) {
  const { directiveRows, untranslatedDirectives, nginxGaps, caddyGaps } = tables;
  const columns = [
    columnFor("nginx", nginxGaps, tables),
    columnFor("caddy", caddyGaps, tables),
    cloudflareColumn(tables),
  ];
  const translated = groupBy(directiveRows, (row) => moduleName(row.module)).flatMap(([module, rows]) =>
    rows.map((row) => [
      code(label(row)),
      escape(module),
      escape(row.summary),
      ...columns.map((cell) => cell(row)),
    ]),
  );
  const taken = new Set(directiveRows.map((row) => label(row).toLowerCase()));
  const others = untranslatedDirectives.filter((row) => !taken.has(label(row).toLowerCase()));
  const sections = groupBy(others, (row) => moduleName(row.module)).map(([module, rows]) => {
    const items = groupBy(rows, ({ effect, advice }) => `**${EFFECTS[effect]}.** ${escape(advice)}`).map(
      ([answer, alike]) => `- ${alike.map(label).map(code).join(", ")}: ${answer}`,
    );
    return `### ${escape(module)}\n\n${items.sort().join("\n")}`;
  });
  return `# Directives

What a2n does with each Apache directive. One that is on neither list gets a warning.

## Translated

\`<IfModule>\`, \`<IfDefine>\`, \`<IfVersion>\`, \`<IfDirective>\`, \`<IfSection>\` and \`<IfFile>\` are decided once, while
converting. \`--module\` and \`--define\` describe the Apache host to them.

A target's column names the [diagnostics](diagnostics.md), less their prefix, that some uses of the
directive get there. "Yes" means that none does. The known limits of [NGINX](nginx.md#known-limits) and
[Caddy](caddy.md#known-limits) hold throughout.

[Cloudflare](cloudflare.md) stands in front of Apache. "Moves" means that the edge takes the directive over where the
request alone decides it, and "Stays" that it is left to the origin.

${table(["Directive", "Module", "What it does", "NGINX", "Caddy", "Cloudflare"], translated)}

## Not translated

${table(
  ["Mark", "Meaning"],
  [
    [EFFECTS.harmless, "It is tuning or looks. Leaving it out changes no answer."],
    [EFFECTS.differs, "Some request may be answered differently."],
    [EFFECTS.guards, "It restricts access, so a2n warns, and the output refuses requests where it stood."],
  ],
)}

${sections.join("\n\n")}`;
}

const SEVERITIES = {
  error: ["Errors", "The input's meaning cannot be recovered. Nothing is written, and the exit status is 1."],
  warning: ["Warnings", "Some request may be answered differently. Under `--strict` the exit status is 1."],
  note: ["Notes", "No answer changes. Notes are folded into one line unless you pass `--verbose`."],
};

function diagnosticsPage({ stages }) {
  const entries = entriesOf(stages);
  const sections = Object.entries(SEVERITIES).map(([severity, [title, meaning]]) => {
    const rows = groupBy(
      entries.filter((entry) => entry.severity === severity),
      (entry) => entry.name,
    ).map(([name, alike]) => [
      code(name),
      escape([...new Set(alike.map((one) => one.summary))].sort().join(" ")),
    ]);
    return `## ${title}\n\n${meaning}\n\n${table(["Code", "Meaning"], rows)}`;
  });
  return `# Diagnostics

Each diagnostic goes to standard error as \`file:line:column: severity[code]: message\`, with advice on what to do.

${sections.join("\n\n")}`;
}

const tables = await loadTables();
const pages = { "directives.md": directivesPage(tables), "diagnostics.md": diagnosticsPage(tables) };
const style = await resolveConfig(join(project, "docs/directives.md"));
mkdirSync(outputFolder, { recursive: true });
for (const [name, page] of Object.entries(pages)) {
  const text = `<!-- Written by \`npm run docs\`. Edit the tables in the source instead. -->\n\n${page}`;
  writeFileSync(join(outputFolder, name), await format(text, { ...style, parser: "markdown" }));
}
