import { convertPath } from "../../src/index.js";
import { startApache } from "./apache.js";
import { ask, type Answer } from "./ask.js";
import { NGINX_DIFFERENCES, readFixtures, type Fixture } from "./fixture.js";
import { describeWithServers } from "./installed.js";
import { mainConfig, startNginx, startPhp } from "./nginx.js";
import { freePort, Sandbox } from "./sandbox.js";
import { stageConfig, stageFiles } from "./stage-site.js";

/** A snippet's headers differ as docs/nginx.md says, so only an injected one counts. */
const routing = ({ status, location, served, headers }: Answer) =>
  JSON.stringify({ status, location, served, injected: headers?.["x-injected"] });

const givesNothingAway = ({ status, served, headers }: Answer) =>
  status !== 200 && !served && !headers?.["x-injected"];

/** What the comment at a snippet's top tells its reader to put in the http block. */
function httpLinesOf(snippet: string): string {
  const [, comment = ""] = /^# These lines go in the http block:\n((?:#.*\n)*)/m.exec(snippet) ?? [];
  return comment.replace(/^#/gm, "");
}

async function compare(sandbox: Sandbox, fixture: Fixture) {
  const { requests, observed } = fixture;
  const root = await stageConfig(sandbox, fixture);
  const apache = await startApache(sandbox, root);
  const php = await startPhp(sandbox, { freshWorkers: observed.ini.length > 0 });
  const port = await freePort();
  const { output, diagnostics } = await convertPath(root, { layout: "snippet", exact: true, root, php });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const server = `server {\nlisten 127.0.0.1:${port};\nroot "${root}";\n${output}\n}`;
  await startNginx(sandbox, mainConfig(httpLinesOf(output) + server), port);
  stageFiles(sandbox, fixture);

  const differences = [];
  for (const request of requests) {
    const expected = await ask(apache.port, request, observed);
    const actual = await ask(port, request, observed);
    // Two failed connections would agree.
    expect(expected.status).toEqual(expect.any(Number));
    if (request.guard && givesNothingAway(actual)) continue;
    if (NGINX_DIFFERENCES[fixture.name]?.includes(request.line))
      expect(routing(actual)).not.toBe(routing(expected));
    else if (routing(expected) !== routing(actual))
      differences.push(`${request.line}\n  Apache ${routing(expected)}\n  NGINX  ${routing(actual)}`);
  }
  if (differences.length > 0) throw new Error(`The answers differ:\n${differences.join("\n")}`);
}

describeWithServers(
  "A snippet routes as Apache does",
  ["apache2", "libapache2-mod-php", "nginx", "php-fpm"],
  () => {
    test.each(readFixtures().map((fixture) => [fixture.name, fixture] as const))(
      "%s",
      (_, fixture) => Sandbox.run((sandbox) => compare(sandbox, fixture)),
      120_000,
    );
  },
);
