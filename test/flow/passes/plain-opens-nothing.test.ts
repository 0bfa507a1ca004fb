// For a long run: PASS_RUNS=5000 PASS_SEED=7 npm test -- plain-opens-nothing
import fc from "fast-check";
import { NO_SITE_FILES } from "../../../src/apache/load/site-files.js";
import { isRefusal } from "../../../src/flow/flow.js";
import { interpret } from "../../../src/flow/interpret/interpret.js";
import { optimise } from "../../../src/flow/passes/optimise.js";
import { memoryDisk, NOW, planSite, ROOT } from "../interpret/memory-site.js";
import { fileLists, requests, sites } from "./arbitrary-sites.js";

const RUNS = { numRuns: Number(process.env.PASS_RUNS ?? 200), seed: Number(process.env.PASS_SEED ?? 5) };

const cases = fc.record({
  site: sites,
  files: fileLists,
  requests: fc.array(requests, { minLength: 1, maxLength: 40, size: "max" }),
});

const fileOf = ({ status, outcome }) => (status === 200 ? outcome.filePath : undefined);

/** Kept back is a file that was asked for by name and not served, or whose own URL Apache refuses to this visitor. */
const opensNothing = (shorten) =>
  fc.property(cases, ({ site, files, requests }) => {
    const exact = planSite(site).flow;
    const plain = shorten(planSite(site, { siteFiles: NO_SITE_FILES }).flow);
    const disk = memoryDisk(["", ...Object.keys(site), ...files].map((name) => `${ROOT}/${name}`));
    const ask = (flow, request) => interpret(flow, { ...request, time: NOW }, disk).answer;
    for (const request of requests) {
      const [was, file] = [ask(exact, request), fileOf(ask(plain, request))];
      if (file === undefined || file === fileOf(was) || was.outcome.kind === "loop") continue;
      const own = ask(exact, {
        ...request,
        url: request.url.replace(/(?<=\w)\/[^?]*/, file.slice(ROOT.length)),
      });
      const isAsked = new URL(request.url).pathname === file.slice(ROOT.length);
      if (isAsked || own.status === 401 || own.status === 403)
        throw new Error(`${file} is served for ${JSON.stringify(request)}. Apache: ${JSON.stringify(was)}`);
    }
  });

test(
  "whatever files come later, no assumption serves what Apache kept back",
  () => fc.assert(opensNothing(optimise), RUNS),
  process.env.PASS_RUNS ? 2 ** 30 : undefined,
);

test("the property fails when refusals are left out", () => {
  const careless = ({ hosts }) => ({
    hosts: hosts.map((host) => ({ ...host, steps: host.steps.filter((step) => !isRefusal(step)) })),
  });
  expect(fc.check(opensNothing(careless), { ...RUNS, endOnFailure: true }).failed).toBe(true);
});
