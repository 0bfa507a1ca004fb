import type { Flow, Handler } from "../../flow/flow.js";
import { isProgram } from "../../flow/programs.js";
import { text } from "../../flow/text.js";
import type { ConvertOptions } from "../../target/options.js";
import { compareOnStage, interpretOn, portFor } from "./compare-on-stage.js";
import { gather, readListed, type RequestSources } from "./requests/gather.js";
import { generateProbes } from "./requests/generate.js";
import { hitsKnownLimit } from "./requests/known-limits.js";
import type { Probe } from "./requests/probe.js";
import { startStage, type Stage } from "./stage/stage.js";
import { tally, type RunOptions, type VerifyResult } from "./tally.js";

export type VerifyOptions = ConvertOptions &
  RequestSources &
  RunOptions & {
    /** The path of a config to check, in place of a fresh conversion. */
    readonly config?: string | undefined;
    /** Files to pretend that the site has. */
    readonly extraFiles?: readonly string[] | undefined;
  };

/** The private Apache runs no CGI program and has no status page, so its answer would say nothing. */
function reachesProgram(stage: Stage, probe: Probe): boolean {
  if (!stage.flowWithCgi) return false;
  // As back ends, programs answer for their folders and missing files too.
  const marker: Handler = { kind: "proxy", url: text("http://program/") };
  const hosts = stage.flowWithCgi.hosts.map((host) => {
    const handler = host.serving.handler.map((entry) =>
      isProgram(entry.value) ? { ...entry, value: marker } : entry,
    );
    return { ...host, serving: { ...host.serving, handler } };
  });
  const outcomeIn = (flow: Flow): string => interpretOn({ ...stage, flow }, probe).answer.outcome.kind;
  return outcomeIn({ hosts }) !== outcomeIn(stage.flow);
}

const generateFor = (stage: Stage, seed: number | undefined): Probe[] =>
  generateProbes(stage.flow, stage.files, seed).filter(
    (probe) =>
      portFor(stage.apache, probe) !== undefined &&
      !reachesProgram(stage, probe) &&
      !hitsKnownLimit(probe, (one) => interpretOn(stage, one)),
  );

/** Starts private copies of Apache and the target, sends both the same requests, and stops them. */
export async function verify(input: string, options: VerifyOptions = {}): Promise<VerifyResult> {
  const { requests, requestsFile, accessLog, generates = true, seed, onProgress, signal, ...rest } = options;
  const { config, extraFiles, ...conversion } = rest;
  const listed = await readListed({ requests, requestsFile });
  const stage = await startStage(input, {
    ...conversion,
    ...(config !== undefined && { config }),
    ...(extraFiles && { extraFiles }),
  });
  try {
    const probes = gather(
      [...listed, ...(generates ? generateFor(stage, seed) : [])],
      { accessLog },
      stage.flow,
    );
    const result = await tally(probes, (probe) => compareOnStage(stage, probe, signal), {
      onProgress,
      signal,
    });
    return { ...result, diagnostics: stage.diagnostics };
  } finally {
    await stage.stop();
  }
}
