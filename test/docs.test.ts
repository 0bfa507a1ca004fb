import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const project = fileURLToPath(new URL("..", import.meta.url));
let fresh: string;

beforeAll(() => {
  fresh = mkdtempSync(join(tmpdir(), "a2n-docs-"));
  execFileSync(process.execPath, [join(project, "scripts/generate-docs.js"), fresh]);
});
afterAll(() => rmSync(fresh, { recursive: true, force: true }));

test.each(["directives.md", "diagnostics.md"])("docs/%s is what `npm run docs` writes", (name) => {
  expect(readFileSync(join(project, "docs", name), "utf8")).toBe(readFileSync(join(fresh, name), "utf8"));
});
