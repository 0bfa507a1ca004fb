import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const RESTRICTED = "no-restricted-imports";
const LAYERS = "a2n/layers";
const CIRCLES = "a2n/no-circles";

/** A file, what it imports, and the rules that refuse it. */
const CASES = [
  ["targets/nginx/index.ts", "../../src/built-in.js", []],
  ["targets/nginx/server/head/index.ts", "../../tree/tree.js", []],
  ["targets/nginx/index.ts", "../../src/plugin.js", [RESTRICTED]],
  ["targets/nginx/index.ts", "../caddy/tree/tree.js", [RESTRICTED]],
  ["targets/cloudflare/rules/index.ts", "../../nginx/tree/tree.js", [RESTRICTED]],
  ["targets/caddy/index.ts", "../../src/apache/parse/parse.js", [RESTRICTED]],
  ["targets/caddy/index.ts", "node:fs", [RESTRICTED]],
  ["src/apache/plan/plan.ts", "../../../targets/nginx/tree/tree.js", [RESTRICTED]],
  ["src/apache/plan/plan.ts", "node:fs", [RESTRICTED]],
  ["src/cli/main.ts", "node:fs", []],
  ["playground/jobs.ts", "../src/browser.js", []],
  ["playground/jobs.ts", "../src/commands/convert/convert.js", [RESTRICTED]],
  ["src/flow/new.ts", "../regex/pattern.js", []],
  ["src/regex/new.ts", "../flow/flow.js", [LAYERS]],
  ["src/flow/new.ts", "../target/target.js", [LAYERS]],
  ["src/target/new.ts", "../apache/site/site.js", [LAYERS]],
  ["src/built-in.ts", "./apache/site/site.js", [LAYERS]],
  ["src/apache/load/new.ts", "../lower/lower.js", [LAYERS]],
  ["src/commands/convert/new.ts", "../migrate/migrate.js", [LAYERS]],
  ["src/commands/verify/new.ts", "../../cli/main.js", [LAYERS]],
  ["src/new/new.ts", "../lists.js", [LAYERS]],
  ["targets/caddy/rules/values.ts", "./conditions.js", [CIRCLES]],
  // What leads back here is an import of types.
  ["src/flow/terms.ts", "./text.js", [CIRCLES]],
];

/** Runs just these rules of the project's config, which spares the type checker's start. */
const LINT = `
  import { resolve } from "node:path";
  import { ESLint, Linter } from "eslint";
  const eslint = new ESLint();
  const verdicts = [];
  for (const [file, name] of ${JSON.stringify(CASES)}) {
    const { plugins: { a2n }, rules: all } = await eslint.calculateConfigForFile(file);
    const rules = Object.fromEntries(${JSON.stringify([RESTRICTED, LAYERS, CIRCLES])}.map((rule) => [rule, all[rule] ?? "off"]));
    const config = { files: ["**/*.ts"], plugins: { a2n }, rules };
    const messages = new Linter().verify(\`import "\${name}";\`, config, resolve(file));
    verdicts.push([file, name, messages.map(({ ruleId }) => ruleId)]);
  }
  console.log(JSON.stringify(verdicts));`;

test("ESLint keeps each part to the imports that the architecture allows", () => {
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  const printed = execFileSync(process.execPath, ["--input-type=module"], {
    cwd,
    input: LINT,
    encoding: "utf8",
  });
  expect(JSON.parse(printed)).toEqual(CASES);
});
