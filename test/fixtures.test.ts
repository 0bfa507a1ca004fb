import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { convertPath } from "../src/index.js";
import { readFixtures } from "./servers/fixture.js";

function expectRecorded(path: string, actual: string) {
  if (process.env.UPDATE_FIXTURES === "1") writeFileSync(path, actual);
  if (!existsSync(path))
    throw new Error(`${path} is missing. Run with UPDATE_FIXTURES=1, and read what it writes.`);
  expect(actual).toBe(readFileSync(path, "utf8"));
}

const TARGETS = [
  { to: "nginx", config: "nginx.conf", remarks: "diagnostics.txt" },
  { to: "caddy", config: "Caddyfile", remarks: "caddy-diagnostics.txt" },
] as const;

// This shows only that the text has not changed. servers/fixtures.test.ts shows that it is right.
test.each(
  readFixtures().flatMap(({ name, folder }) => TARGETS.map((target) => ({ name, folder, ...target }))),
)("$name converts to $to as recorded", async ({ folder, to, config, remarks }) => {
  const site = relative(process.cwd(), join(folder, "site"));
  const { output, diagnostics } = await convertPath(site, { to, root: "/var/www/html" });
  const lines = diagnostics.map(
    ({ file, line, column, severity, code, message, advice }) =>
      `${file}:${line}:${column}: ${severity}[${code}]: ${message}\n  ${advice}\n`,
  );
  expectRecorded(join(folder, config), output.replaceAll(site, "site"));
  expectRecorded(join(folder, remarks), lines.join("").replaceAll(site, "site"));
});
