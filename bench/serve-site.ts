import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ask } from "../test/servers/ask.js";
import { Sandbox } from "../test/servers/sandbox.js";
import type { Contender, Probe, Scenario, Site } from "./scenario.js";
import { requestsPerSecond } from "./wrk.js";

const HOST = "example.com";
const BROWSER =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36";
const NO_HEADERS = { env: [], ini: [], headers: [], typed: [], scripts: [] };

interface Server {
  readonly name: string;
  readonly baseline: string | undefined;
  readonly port: number;
}

/** A scenario in which every contender serves one site. */
export const serveSite = (name: string, title: string, site: Site): Scenario => ({
  name,
  title,
  unit: "requests/s",
  withTrials: ({ contenders, signal }, work) =>
    Sandbox.run((sandbox) => {
      for (const [path, text] of Object.entries(site.files)) sandbox.write(join("www", path), text);
      return withServers(contenders, site, join(sandbox.folder, "www"), async (servers) => {
        for (const probe of [site.timed, ...site.checked]) await checkAgreement(servers, probe);
        const headers = { Host: HOST, ...headersOf(site.timed) };
        return work(
          servers.map(({ name, baseline, port }) => ({
            name,
            baseline,
            measure: (seconds) =>
              requestsPerSecond({ port, target: site.timed.target, headers }, seconds, signal),
          })),
        );
      });
    }),
});

const headersOf = ({ userAgent = BROWSER }: Probe) => ({ "User-Agent": userAgent, Accept: "*/*" });

/** A sandbox holds one server of a kind, so each contender gets its own. */
function withServers<Result>(
  [first, ...rest]: readonly Contender[],
  site: Site,
  root: string,
  work: (servers: Server[]) => Promise<Result>,
): Promise<Result> {
  if (!first) return work([]);
  return Sandbox.run(async (sandbox) => {
    const server = {
      name: first.name,
      baseline: first.baseline,
      port: await first.start(sandbox, site, root),
    };
    return withServers(rest, site, root, (others) => work([server, ...others]));
  });
}

async function checkAgreement(servers: Server[], probe: Probe) {
  const { target, status } = probe;
  const headers = headersOf(probe);
  const request = {
    line: target,
    method: "GET",
    host: HOST,
    target,
    headers,
    client: "127.0.0.1",
    guard: false,
  };
  const answers = await Promise.all(servers.map(({ port }) => ask(port, request, NO_HEADERS)));
  if (answers.every((answer) => answer.status === status && isDeepStrictEqual(answer, answers[0]))) return;
  const lines = servers.map(
    ({ name }, index) => `  ${name}: ${JSON.stringify(answers[index]).slice(0, 200)}`,
  );
  throw new Error(`All must give the same answer to ${target}, with status ${status}:\n${lines.join("\n")}`);
}
