import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const CASES = [
  ["targets/nginx/index.ts", "../../src/plugin.js", true],
  ["targets/nginx/server/head/index.ts", "../tree.js", true],
  ["targets/nginx/index.ts", "../caddy/tree.js", false],
  ["targets/cloudflare/rules/index.ts", "../../nginx/tree.js", false],
  ["targets/caddy/index.ts", "../../src/parse/parse.js", false],
  ["targets/caddy/index.ts", "../../src/site/site.js", false],
  ["targets/caddy/index.ts", "node:fs", false],
  ["src/apache/plan/plan.ts", "../../targets/nginx/tree.js", false],
  ["src/apache/plan/plan.ts", "node:fs", false],
  ["src/cli/main.ts", "node:fs", true],
  ["playground/jobs.ts", "../src/browser.js", true],
  ["playground/jobs.ts", "../src/convert.js", false],
];

/** Runs just this rule of the project's config, which spares the type checker's start. */
const LINT = `
  import { ESLint, Linter } from "eslint";
  const eslint = new ESLint();
  const verdicts = [];
  for (const [file, name] of ${JSON.stringify(CASES)}) {
    const rules = { "no-restricted-imports": (await eslint.calculateConfigForFile(file)).rules["no-restricted-imports"] };
    verdicts.push([file, name, new Linter().verify(\`import "\${name}";\`, { rules }).length === 0]);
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
