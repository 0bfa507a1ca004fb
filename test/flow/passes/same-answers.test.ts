// For a long run with a fresh seed: PASS_RUNS=5000 npm test -- test/flow/passes. PASS_SEED repeats one.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { rewriteOf } from "../../../src/flow/flow.js";
import { interpret } from "../../../src/flow/interpret/interpret.js";
import { optimise, PASSES } from "../../../src/flow/passes/optimise.js";
import { memoryDisk, NOW, planSite, ROOT } from "../interpret/memory-site.js";
import { fileLists, requests, sites } from "./arbitrary-sites.js";

const { PASS_RUNS, PASS_SEED } = process.env;
const QUICK = { numRuns: 200, seed: 3 };
const RUNS = {
  numRuns: Number(PASS_RUNS ?? QUICK.numRuns),
  seed: Number(PASS_SEED ?? (PASS_RUNS ? Date.now() % 2 ** 31 : QUICK.seed)),
};

const cases = fc.record({
  site: sites,
  files: fileLists,
  requests: fc.array(requests, { minLength: 1, maxLength: 60, size: "max" }),
});

/** The unoptimised Flow, and what it makes of each request that does not loop. */
function stage({ site, files, requests }) {
  const { flow, diagnostics } = planSite(site);
  const disk = memoryDisk(["", ...Object.keys(site), ...files].map((name) => `${ROOT}/${name}`));
  const ask = (asked, request) => interpret(asked, { ...request, time: NOW }, disk);
  const results = requests.map((request) => ({ request, ...ask(flow, request) }));
  return { flow, diagnostics, ask, results: results.filter(({ answer }) => answer.outcome.kind !== "loop") };
}

/** Only the order among headers of one name means anything. */
const comparable = (answer) => ({
  ...answer,
  headers: answer.headers.toSorted(([a], [b]) => a.localeCompare(b)),
});

/** Holds when the Flow gives the same answers after each of the passes in turn. */
const keepsAnswers = (passes) =>
  fc.property(cases, (generated) => {
    const { flow, ask, results } = stage(generated);
    const compare = (changed, after: string) => {
      for (const { request, answer } of results) {
        const [was, is] = [answer, ask(changed, request).answer].map(comparable);
        if (isDeepStrictEqual(was, is)) continue;
        const shown = [request, was, is].map((value) => JSON.stringify(value));
        throw new Error(
          `An answer changed after ${after}.\nRequest: ${shown[0]}\nWas: ${shown[1]}\nIs: ${shown[2]}`,
        );
      }
    };
    const checked = passes.map((pass, at) => (host, prover) => {
      const result = pass(host, prover);
      compare({ ...flow, hosts: [result] }, `pass ${at + 1}, ${pass.name}`);
      return result;
    });
    compare(optimise(flow, checked), "all passes");
  });

test(
  "no pass changes an answer",
  () => fc.assert(keepsAnswers(PASSES), RUNS),
  PASS_RUNS ? 2 ** 30 : undefined,
);

test("the generated sites are valid, and their requests reach a spread of outcomes", () => {
  const staged = fc.sample(cases, QUICK).map(stage);
  expect(
    staged.flatMap(({ diagnostics }) => diagnostics).filter(({ severity }) => severity === "error"),
  ).toEqual([]);
  const seen = staged.flatMap(({ results }) =>
    results.flatMap(({ answer, passes }) => [
      answer.outcome.kind,
      String(answer.status),
      ...new Set(passes.map(({ kind }) => kind)),
      ...(passes.length > 2 ? ["three passes"] : []),
      ...(answer.headers.some(([name]) => name === "x-a") ? ["header"] : []),
      ...(answer.outcome.environment?.X ? ["environment"] : []),
    ]),
  );
  const isScarce = (least: number) => (label: string) =>
    seen.filter((other) => other === label).length < least;
  const common = [
    "file",
    "script",
    "redirect",
    "301",
    "302",
    "403",
    "404",
    "rewrite",
    "index lookup",
    "error page",
    "header",
  ];
  expect(common.filter(isScarce(100))).toEqual([]);
  expect(["text", "401", "410", "three passes", "environment"].filter(isScarce(10))).toEqual([]);
});

describe("the property fails for a wrong pass", () => {
  const neverRestart = (host) => ({
    ...host,
    steps: host.steps.map((step) => {
      const rewrite = rewriteOf(step);
      return rewrite ? { ...step, actions: step.actions.with(-1, { ...rewrite, then: "serve" }) } : step;
    }),
  });
  const forgetVariables = (host) => ({
    ...host,
    steps: host.steps.filter(({ actions }) => actions.some(({ kind }) => kind !== "set")),
  });
  const reverseRedirects = (host) => {
    const isRedirect = ({ actions }) => actions[0]?.kind === "redirect";
    const redirects = host.steps.filter(isRedirect);
    return { ...host, steps: host.steps.map((step) => (isRedirect(step) ? redirects.pop() : step)) };
  };

  test.each([neverRestart, forgetVariables, reverseRedirects])("%p", (pass) => {
    const { errorInstance } = fc.check(keepsAnswers([pass]), { ...QUICK, endOnFailure: true });
    expect(errorInstance?.message).toContain(`An answer changed after pass 1, ${pass.name}`);
  });
});
