// Two ESLint rules. Unlike eslint-plugin-import-x's no-cycle, they count imports of types too.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const project = fileURLToPath(new URL("..", import.meta.url));
const nameOf = (path) => relative(project, path).replaceAll(sep, "/");
const resolve = (from, specifier) => nameOf(join(project, dirname(from), specifier)).replace(/\.js$/, ".ts");

/** A rule that shows `judge` each relative import, and reports the message that it gives. */
const importRule = (schema, judge) => ({
  meta: { schema },
  create(context) {
    const file = nameOf(context.filename);
    function check({ source }) {
      if (typeof source?.value !== "string" || !source.value.startsWith(".")) return;
      const message = judge(file, resolve(file, source.value), context.options);
      if (message) context.report({ node: source, message });
    }
    return { "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check };
  },
});

const known = new Map();

function importsOf(file) {
  const path = join(project, file);
  if (!existsSync(path)) return [];
  const { mtimeMs } = statSync(path);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const names = ts.preProcessFile(readFileSync(path, "utf8")).importedFiles.map(({ fileName }) => fileName);
    const imports = names.filter((name) => name.startsWith(".")).map((name) => resolve(file, name));
    known.set(file, { mtimeMs, imports });
  }
  return known.get(file).imports;
}

/** The shortest chain of imports from one file to another. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export const rules = {
  /** Its options are the layers from the lowest up, each as the start of its paths. */
  layers: importRule({ type: "array", items: { type: "string" } }, (file, imported, layers) => {
    const [own, used] = [file, imported].map((path) => layers.findIndex((layer) => path.startsWith(layer)));
    if (own < 0) return "This file is in no layer. Add its folder to the list in eslint.config.js.";
    return used > own && `${layers[own]} comes before ${layers[used]}, and so may not import it.`;
  }),
  "no-circles": importRule([], (file, imported) => {
    const chain = chainBetween(imported, file);
    return chain && `These import each other in a circle: ${[file, ...chain].join(" → ")}`;
  }),
};
