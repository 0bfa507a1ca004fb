import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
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

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(project, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const anchorsOf = (text: string) =>
  (text.match(/(?<=^#+ ).*/gm) ?? []).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link in the manual leads somewhere", () => {
  const links = pages.flatMap((page) =>
    Array.from(
      readFileSync(join(project, page), "utf8")
        .replace(/^```.*?^```/gms, "")
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
      ([, file, anchor]) => ({
        page,
        path: file ? join(project, dirname(page), file) : join(project, page),
        anchor,
      }),
    ),
  );
  const isBroken = ({ path, anchor }) =>
    !existsSync(path) || (anchor && !anchorsOf(readFileSync(path, "utf8")).includes(anchor));
  expect(links.length).toBeGreaterThan(20);
  expect(links.filter(isBroken)).toEqual([]);
});
