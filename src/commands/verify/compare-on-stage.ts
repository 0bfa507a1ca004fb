import { interpret, type Interpretation } from "../../flow/interpret/interpret.js";
import { defaultPort, type Request } from "../../flow/interpret/request.js";
import { areAlike, canonicalLocation, observeHeaders, type Observation } from "./answers/observation.js";
import { headersOf, send } from "./answers/send.js";
import { spokenHeaders } from "./answers/spoken-headers.js";
import { whatWasServed } from "./answers/what-was-served.js";
import { assumptionsCovering, opens } from "./covering.js";
import { findSource } from "./find-source.js";
import { mainName } from "./requests/generate.js";
import { isReadOnly, lineOf, type Probe } from "./requests/probe.js";
import type { Endpoint } from "./stage/ports.js";
import type { Stage } from "./stage/stage.js";
import type { Verdict } from "./tally.js";

const hostOf = ({ flow }: Stage, probe: Probe): string => probe.host ?? mainName(flow);
const urlOf = (stage: Stage, probe: Probe): string =>
  `${probe.scheme}://${hostOf(stage, probe)}${probe.target}`;

const requestOf = (stage: Stage, probe: Probe): Request => ({
  method: probe.method,
  url: urlOf(stage, probe),
  headers: headersOf(probe),
  clientAddress: probe.client ?? "127.0.0.1",
  time: new Date(),
});

export const interpretOn = (stage: Stage, probe: Probe): Interpretation =>
  interpret(stage.flow, requestOf(stage, probe), stage.disk);

export function portFor(endpoint: Endpoint, { scheme, host = "" }: Probe): number | undefined {
  const port = /:(\d+)$/.exec(host)?.[1];
  return endpoint.port(scheme, port === undefined ? undefined : Number(port));
}

/** Puts the site's own port in place of the loopback port that stands for it. */
function siteOrigin({ flow }: Stage, endpoint: Endpoint, url: URL): string {
  const listeners = flow.hosts.flatMap(({ server }) => (server.origin ? server.listeners : []));
  const own = [...listeners, { usesTls: false, port: 80 }, { usesTls: true, port: 443 }].find(
    ({ usesTls, port }) =>
      String(endpoint.port(usesTls ? "https" : "http", port)) === url.port ||
      (String(port) === defaultPort(usesTls ? "https" : "http") &&
        String(endpoint.port(usesTls ? "https" : "http")) === url.port),
  );
  return own ? new URL(`${url.protocol}//${url.hostname}:${own.port}`).origin : url.origin;
}

async function observe(
  stage: Stage,
  endpoint: Endpoint,
  probe: Probe,
  signal?: AbortSignal,
): Promise<Observation> {
  const port = portFor(endpoint, probe);
  if (port === undefined) return { status: "no answer (nothing listens there)" };
  const host = hostOf(stage, probe);
  const reply = await send(
    probe,
    { scheme: probe.scheme, address: "127.0.0.1", port, host, checksCertificate: false },
    signal,
  );
  if (typeof reply === "string") return { status: reply };
  const location = reply.headers.location?.[0];
  const body = location === undefined ? whatWasServed(reply) : {};
  return {
    status: reply.status,
    location:
      location && canonicalLocation(location, urlOf(stage, probe), (url) => siteOrigin(stage, endpoint, url)),
    ...body,
    headers: observeHeaders(reply, spokenHeaders(stage.flow, body.served)),
  };
}

/** Apache's own failures are nothing to copy, and servers differ on what other methods do to a plain file. */
function isBesideThePoint(
  probe: Probe,
  { status, served }: Observation,
  { answer, passes }: Interpretation,
): boolean {
  const isIntended = answer.status === status && answer.outcome.kind !== "loop" && passes.length > 0;
  if (typeof status === "string") return true;
  if (status === 400 || status === 500) return !isIntended;
  if (status === 403)
    return (
      !isIntended && passes.some((pass) => [pass, ...pass.steps].some(({ query }) => query.includes(" ")))
    );
  if (isReadOnly(probe)) return false;
  const isStatic = answer.outcome.kind === "file" || answer.outcome.kind === "listing";
  if (status === 405 || status === 501) return !isIntended;
  return status === 200 && (isStatic || !served || served.startsWith("file "));
}

const givesNothingAway = ({ status, served }: Observation): boolean =>
  typeof status === "number" && status >= 400 && !served;

export async function compareOnStage(stage: Stage, probe: Probe, signal?: AbortSignal): Promise<Verdict> {
  const [apache, target] = await Promise.all([
    observe(stage, stage.apache, probe, signal),
    observe(stage, stage.target, probe, signal),
  ]);
  const interpretation = interpretOn(stage, probe);
  if (isBesideThePoint(probe, apache, interpretation)) return "left out";
  if (areAlike(apache, target) || (probe.isGuard && givesNothingAway(target))) return "same";
  const assumptions = opens(probe.target, apache, target)
    ? []
    : assumptionsCovering(stage.flow, requestOf(stage, probe), stage.disk, interpretation.passes);
  const difference = { request: lineOf(probe), apache, target, source: findSource(interpretation) };
  return assumptions.length > 0 ? { ...difference, assumptions } : difference;
}
