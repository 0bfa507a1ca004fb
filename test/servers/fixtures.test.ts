import { readFileSync } from "node:fs";
import { convertPath } from "../../src/index.js";
import { startApache } from "./apache.js";
import { ask, type Answer } from "./ask.js";
import { readFixtures, type Fixture } from "./fixture.js";
import { describeWithServers } from "./installed.js";
import { mainConfig, startNginx, startPhp } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";
import { stageConfig, stageFiles } from "./stage-site.js";

async function compare(sandbox: Sandbox, fixture: Fixture) {
  const { requests, observed } = fixture;
  const root = await stageConfig(sandbox, fixture);
  const apache = await startApache(sandbox, root);
  // A PHP-FPM worker keeps the PHP_VALUE of one request for the next.
  const php = await startPhp(sandbox, { freshWorkers: observed.ini.length > 0 });
  const port = await freePort();
  const { output, diagnostics } = await convertPath(root, { root, listen: [`127.0.0.1:${port}`], php });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  await startNginx(sandbox, mainConfig(output), port);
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
    const [fromApache, fromNginx] = [JSON.stringify(expected), JSON.stringify(actual)];
    if (fromApache !== fromNginx)
      differences.push(`${request.line}\n  Apache ${fromApache}\n  NGINX  ${fromNginx}`);
  }
  expect(statuses.filter((status) => status !== 404)).not.toHaveLength(0);
  if (differences.length > 0) throw new Error(`The answers differ:\n${differences.join("\n")}`);
}

const givesNothingAway = ({ status, served, headers }: Answer) =>
  status !== 200 && !served && !headers?.["x-injected"];

describeWithServers(
  "NGINX answers as Apache does",
  ["apache2", "libapache2-mod-php", "nginx", "php-fpm"],
  () => {
    test.each(readFixtures().map((fixture) => [fixture.name, fixture] as const))(
      "%s",
      (_, fixture) => Sandbox.run((sandbox) => compare(sandbox, fixture)),
      120_000,
    );
  },
);
