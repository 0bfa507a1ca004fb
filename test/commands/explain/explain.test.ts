import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { explain } from "../../../src/commands/explain/explain-path.js";
import { describeExplanation } from "../../../src/commands/explain/describe.js";

let root;
beforeEach(() => (root = mkdtempSync(join(tmpdir(), "a2n-explain-"))));
afterEach(() => rmSync(root, { recursive: true }));

async function ask(rules, url, options = {}, files = []) {
  writeFileSync(join(root, ".htaccess"), ["RewriteEngine On", ...rules].join("\n"));
  for (const file of files) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), "x");
  }
  return (await explain(root, url, options)).explanation;
}

const FRONT_CONTROLLER = [
  "RewriteCond %{REQUEST_FILENAME} !-f",
  "RewriteRule ^(.+)$ index.php?page=$1 [QSA,L]",
];

test("shows each rule and condition of each pass, with its line and captures", async () => {
  const explanation = await ask(FRONT_CONTROLLER, "/news?a=1", {}, ["index.php"]);
  expect(explanation).toMatchObject({
    status: 200,
    file: join(root, "index.php"),
    query: "page=news&a=1",
    location: null,
  });
  expect(explanation.steps).toMatchObject([
    {
      pass: 0,
      line: 3,
      matched: true,
      url: "/index.php?page=news&a=1",
      tests: [
        { line: 3, captures: ["news"] },
        { line: 2, matched: true, source: FRONT_CONTROLLER[0] },
      ],
    },
    { pass: 1, line: 3, matched: false, tests: [{ matched: true }, { line: 2, matched: false }] },
  ]);
});

test("a pretended file counts as a real one does", async () => {
  expect(await ask(FRONT_CONTROLLER, "/a/b.css", { exists: ["a/b.css"] })).toMatchObject({
    file: join(root, "a/b.css"),
  });
});

test("the method, headers and address reach the conditions", async () => {
  const rules = [
    "RewriteCond %{REQUEST_METHOD}-%{HTTP:X-Lane}-%{REMOTE_ADDR} ^POST-(.+)$",
    "RewriteRule ^ /to/%1 [R=307,L]",
  ];
  const options = { method: "post", headers: { "X-Lane": "blue" }, ip: "10.0.0.7" };
  expect(await ask(rules, "https://example.com/", options)).toMatchObject({
    status: 307,
    location: "https://example.com/to/blue-10.0.0.7",
  });
});

test("spots a loop", async () => {
  const explanation = await ask(["RewriteRule ^(.*)$ x/$1 [L]"], "/a");
  expect(explanation).toMatchObject({ status: 500, outcome: "loop" });
  expect(describeExplanation(explanation).at(-1)).toMatch(/the rules loop/);
});

test("gives up on a pattern that backtracks without end", async () => {
  expect(await ask(["RewriteRule ^(a+)+\\1b$ - [F]"], `/${"a".repeat(60)}`)).toMatchObject({
    status: 404,
    gaveUp: true,
  });
});

test("a bad URL is a diagnostic", async () => {
  expect(await explain(root, "example.com")).toMatchObject({
    explanation: undefined,
    diagnostics: [{ code: "option-invalid" }],
  });
});
