import type { Flow } from "../flow.js";
import type { Answer, Outcome } from "./answer.js";
import { chooseHost } from "./choose-host.js";
import { withClientAddress } from "./client-address.js";
import type { Disk } from "./disk.js";
import type { Ending, NextPass } from "./ending.js";
import { errorPageFor } from "./error-pages.js";
import { decodePath, receive, type Request } from "./request.js";
import { respond } from "./respond.js";
import { runSteps } from "./run-steps.js";
import { serve } from "./serve.js";
import type { PassKind, PassTrace } from "./trace.js";
import { Visit } from "./visit.js";

export interface Interpretation {
  readonly answer: Answer;
  readonly passes: readonly PassTrace[];
  /** Whether a pattern took too long and counted as not matching, so that a server may answer otherwise. */
  readonly gaveUp: boolean;
}

/** Apache and NGINX both allow this many after the first. */
const MAX_LATER_PASSES = 10;

const PASS_KINDS: Readonly<Record<NextPass["cause"], PassKind>> = {
  request: "request",
  restart: "rewrite",
  resume: "rewrite",
  serve: "rewrite",
  lookup: "index lookup",
  error: "error page",
};

const bareAnswer = (status: number, outcome: Outcome): Answer => ({
  status,
  outcome,
  headers: [],
  substitutions: [],
  hasEtag: false,
});

function runPass(visit: Visit, { cause, path, query, origin }: NextPass): [PassTrace, Ending] {
  visit.path = path;
  visit.query = query;
  if (cause !== "resume") visit.isLookup = cause === "lookup";
  if (cause === "error") visit.method = "GET";
  if (cause === "restart" || cause === "serve" || cause === "error")
    visit.redirectStatus = String(visit.errorStatus ?? 200);
  const { steps, ending } = cause === "serve" ? { steps: [], ending: undefined } : runSteps(visit);
  return [{ kind: PASS_KINDS[cause], path, query, origin, steps }, ending ?? serve(visit)];
}

/** Answers one request as the Flow says, and tells how it got there. */
export function interpret(flow: Flow, request: Request, disk: Disk): Interpretation {
  const received = receive(request);
  const host = received && chooseHost(flow, received);
  if (!received || !host) return { answer: bareAnswer(400, { kind: "error" }), passes: [], gaveUp: false };

  const visit = new Visit(host, withClientAddress(received, host.server), disk);
  const passes: PassTrace[] = [];
  const finish = (answer: Answer): Interpretation => ({ answer, passes, gaveUp: visit.gaveUp });
  const path = decodePath(received.encodedPath);
  // A path that cannot be decoded is refused before any folder's config is read.
  if (typeof path === "number") return finish(bareAnswer(path, { kind: "error" }));

  let ending: Ending = { kind: "pass", cause: "request", path, query: received.query };
  for (;;) {
    if (ending.kind === "refusal") ending = errorPageFor(visit, ending.status);
    if (ending.kind === "answer") return finish(respond(visit, ending));
    if (passes.length > MAX_LATER_PASSES) return finish(bareAnswer(500, { kind: "loop" }));
    const [pass, next] = runPass(visit, ending);
    passes.push(pass);
    ending = next;
  }
}
