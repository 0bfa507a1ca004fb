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

// This shows only that the text has not changed. servers/fixtures.test.ts shows that it is right.
test.each(readFixtures().map(({ name, folder }) => [name, folder]))(
  "%s converts as recorded",
  async (_, folder) => {
    const site = relative(process.cwd(), join(folder, "site"));
    const { output, diagnostics } = await convertPath(site, { root: "/var/www/html" });
    const lines = diagnostics.map(
      ({ file, line, column, severity, code, message, advice }) =>
        `${file}:${line}:${column}: ${severity}[${code}]: ${message}\n  ${advice}\n`,
    );
    expectRecorded(join(folder, "nginx.conf"), output.replaceAll(site, "site"));
    expectRecorded(join(folder, "diagnostics.txt"), lines.join("").replaceAll(site, "site"));
  },
);
