import { describeAssumptions } from "../../flow/assumptions.js";
import type { Flow } from "../../flow/flow.js";
import { chooseHost } from "../../flow/interpret/choose-host.js";
import type { Disk } from "../../flow/interpret/disk.js";
import { Evaluator } from "../../flow/interpret/evaluator.js";
import { receive, type Request } from "../../flow/interpret/request.js";
import type { PassTrace } from "../../flow/interpret/trace.js";
import { Visit } from "../../flow/interpret/visit.js";
import type { Observation } from "./answers/observation.js";

/** Whether the target gave out what Apache kept back: by a refusal, or by a rule that led away from that very file. */
export function opens(target: string, apache: Observation, { status, served = "" }: Observation): boolean {
  if (status !== 200 || served === apache.served) return false;
  const [path = ""] = target.split("?");
  const isAsked = /^(?:file|script) /.test(served) && !path.endsWith("/") && served.endsWith(path);
  return apache.status === 401 || apache.status === 403 || served === "a script's source" || isAsked;
}

/** The output's stated assumptions that cover this request in any of Apache's passes, as the heading words them. */
export function assumptionsCovering(
  flow: Flow,
  request: Request,
  disk: Disk,
  passes: readonly PassTrace[],
): string[] {
  const received = receive(request);
  const host = received && chooseHost(flow, received);
  if (!received || !host?.assumptions) return [];
  const visits = passes.map(({ kind, path, query }, at) =>
    Object.assign(new Visit(host, received, disk), {
      path,
      query,
      isLookup: kind === "index lookup",
      redirectStatus: at > 0 ? "200" : "",
    }),
  );
  return describeAssumptions(
    host.assumptions.stated.filter(({ covers }) =>
      visits.some((visit) => new Evaluator(visit).holds(covers)),
    ),
  );
}
