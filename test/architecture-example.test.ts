import { readFileSync, writeFileSync } from "node:fs";
import { inspect } from "node:util";
import { lower } from "../src/apache/lower/lower.js";
import { parse } from "../src/apache/parse/parse.js";
import { compile, emit } from "../src/commands/convert/convert.js";
import { printPasses } from "../src/commands/convert/print-passes.js";
import { printHost, printValue } from "../src/flow/print-flow.js";
import { resolveOptions } from "../src/target/options.js";

const PAGE = new URL("../docs/architecture.md", import.meta.url);
const BLOCK = /(<!-- example: (\w+) -->\n\n```\w*\n)(.*?)(\n```)/gs;

function stagesOf(source) {
  let log = "";
  const watcher = printPasses((text) => (log += text));
  const compilation = compile({ kind: "text", text: source }, resolveOptions({}), { watcher });
  const { tree, flow } = compilation;
  const [planned, ...passes] = log.split(/^== /m).slice(1);
  const lines = (directives) =>
    directives.map(({ name, args }) => `${name} ${inspect(args.map((arg) => arg.value))}`).join("\n");
  const [rule] = rulesIn(lower(tree, () => {}));
  return {
    source,
    parse: lines(parse(source).directives),
    load: tree.accessFiles
      .map((file) => `${file.span.file}: ${file.directives.map(({ name }) => name).join(", ")}`)
      .join("\n"),
    lower: ["pattern", "conditions", "substitution", "flags"]
      .map((key) => printValue({ [key]: rule[key] }).slice(1, -1))
      .join("\n"),
    plan: /^ {2}\.htaccess:3\n.*\n.*/m.exec(planned)[0],
    passes: passes
      .map((pass) => pass.split("\n")[0])
      .filter((head) => !head.endsWith("no change"))
      .join("\n"),
    flow: printHost(flow.hosts[0]).get("steps"),
    nginx: /^ *# \.htaccess:3\n.*?\n {4}\}/ms.exec(emit(compilation).output)[0],
  };
}

function rulesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return "substitution" in value && "flags" in value ? [value] : Object.values(value).flatMap(rulesIn);
}

test("the example shows what each stage gives; UPDATE_FIXTURES=1 rewrites it", () => {
  const page = readFileSync(PAGE, "utf8");
  const shown = Object.fromEntries(Array.from(page.matchAll(BLOCK), ([, , name, text]) => [name, text]));
  const real = stagesOf(shown.source);
  if (!process.env.UPDATE_FIXTURES) return expect(shown).toEqual(real);
  writeFileSync(
    PAGE,
    page.replace(BLOCK, (_, start, name, _text, end) => start + real[name] + end),
  );
});
