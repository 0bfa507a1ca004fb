import { readFileSync } from "node:fs";
import { convertPath, type ConvertOptions } from "../../src/index.js";
import { startApache } from "./apache.js";
import { ask, type Answer } from "./ask.js";
import type { Fixture } from "./fixture.js";
import { startPhp } from "./nginx.js";
import { freePort, type Sandbox } from "./sandbox.js";
import { stageConfig, stageFiles } from "./stage-site.js";

const givesNothingAway = ({ status, served, headers }: Answer) =>
  status !== 200 && !served && !headers?.["x-injected"];

/** Sends a fixture's requests to Apache, and to the server that `start` runs on the converted config. */
export async function compareWithApache(
  sandbox: Sandbox,
  fixture: Fixture,
  to: ConvertOptions["to"],
  start: (output: string, port: number) => Promise<void>,
) {
  const { requests, observed } = fixture;
  const root = await stageConfig(sandbox, fixture);
  const apache = await startApache(sandbox, root);
  // A PHP-FPM worker keeps the PHP_VALUE of one request for the next.
  const php = await startPhp(sandbox, { freshWorkers: observed.ini.length > 0 });
  const port = await freePort();
  const { output, diagnostics } = await convertPath(root, { to, root, listen: [`127.0.0.1:${port}`], php });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  await start(output, port);
  // The files come last, since the output has to hold for whatever the site gets later.
  stageFiles(sandbox, fixture);

  const statuses: Answer["status"][] = [];
  const differences = [];
  for (const request of requests) {
    const expected = await ask(apache.port, request, observed);
    const actual = await ask(port, request, observed);
    if (expected.status === 500 || typeof expected.status === "string") {
      throw new Error(
        `Apache fails on ${request.line}: ${expected.status}\n${readFileSync(apache.log, "utf8")}`,
      );
    }
    statuses.push(expected.status);
    if (request.guard && givesNothingAway(actual)) continue;
    if (JSON.stringify(expected) !== JSON.stringify(actual))
      differences.push({ line: request.line, expected, actual });
  }
  expect(statuses.filter((status) => status !== 404)).not.toHaveLength(0);
  return { differences, diagnostics };
}

export function expectNone(differences: { line: string; expected: Answer; actual: Answer }[]) {
  const lines = differences.map(
    ({ line, expected, actual }) =>
      `${line}\n  Apache ${JSON.stringify(expected)}\n  Target ${JSON.stringify(actual)}`,
  );
  if (lines.length > 0) throw new Error(`The answers differ:\n${lines.join("\n")}`);
}
