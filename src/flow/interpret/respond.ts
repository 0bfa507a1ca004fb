import { standardMediaTypes } from "../media-types/standard-types.js";
import type { Answer, HeaderLines, Outcome } from "./answer.js";
import { changeHeaders } from "./change-headers.js";
import type { Answered } from "./ending.js";
import { Evaluator, valueOf } from "./evaluator.js";
import type { Visit } from "./visit.js";

/** The rest are the server's own errors and redirects. */
const SERVED: readonly Outcome["kind"][] = ["file", "script", "proxy", "listing"];

function mediaTypeOf(visit: Visit): string {
  const { forcedType, mediaTypes } = visit.host.response;
  const extension = /\.([^.]*)$/.exec(visit.fact("fileName"))?.[1]?.toLowerCase() ?? "";
  return (
    valueOf(visit, forcedType) ??
    valueOf(visit, mediaTypes)?.get(extension) ??
    standardMediaTypes.get(extension) ??
    ""
  );
}

function lifetimeHeaders(visit: Visit, status: number): HeaderLines {
  const lifetime = status < 400 ? valueOf(visit, visit.host.response.lifetime) : undefined;
  const now = visit.request.time;
  const start = lifetime?.from === "modification" ? visit.walk.entry?.modified : now;
  if (!lifetime || !start) return [];
  const end = new Date(start.getTime() + lifetime.seconds * 1000);
  return [
    ["cache-control", `max-age=${Math.max(0, Math.round((end.getTime() - now.getTime()) / 1000))}`],
    ["expires", end.toUTCString()],
  ];
}

/** Adds what the host's `response` says to an outcome. */
export function respond(visit: Visit, { outcome, status: own }: Answered): Answer {
  const { response } = visit.host;
  const isServed = SERVED.includes(outcome.kind);
  const isFile = outcome.kind === "file";
  const status = isServed ? (visit.errorStatus ?? own) : own;
  const contentType = isFile ? mediaTypeOf(visit) : "text/html";
  const seen = { status, contentType, headers: [] as HeaderLines };
  visit.response = seen;

  const charset = isFile ? new Evaluator(visit).text(response.charset) : "";
  // Apache keeps two tables, and a change to one leaves the other alone.
  let always: HeaderLines =
    status === 401 && visit.realm !== undefined ? [["www-authenticate", `Basic realm="${visit.realm}"`]] : [];
  let usual: HeaderLines = [
    ...(contentType ? [["content-type", contentType + (charset && `; charset=${charset}`)] as const] : []),
    ...lifetimeHeaders(visit, status),
  ];
  for (const change of response.headers) {
    seen.headers = [...usual, ...always];
    if (change.always) always = changeHeaders(visit, always, change);
    else if (isServed) usual = changeHeaders(visit, usual, change);
  }

  const isListed = (types: readonly string[]): boolean =>
    isServed && types.some((type) => type === "*" || type === contentType);
  const compresses =
    isListed(response.compressedTypes) &&
    !valueOf(visit, response.skipsCompression ?? []) &&
    /\bgzip\b/i.test(visit.request.headers.get("accept-encoding") ?? "") &&
    ![...always, ...usual].some(([name]) => name === "content-encoding");
  if (compresses) usual = [...usual, ["content-encoding", "gzip"]];

  const substitutions = valueOf(visit, response.substitutions);
  return {
    status,
    outcome,
    headers: [...always, ...usual],
    substitutions: substitutions && isListed(substitutions.types) ? substitutions.changes : [],
    hasEtag: isFile && valueOf(visit, response.sendsEtag) === true,
  };
}
