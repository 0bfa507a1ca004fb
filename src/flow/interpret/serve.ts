import { ADD_SLASH, SAME_QUERY, type NamedValue } from "../flow.js";
import { toBytes } from "../../regex/bytes.js";
import { changedRequestHeaders } from "./change-headers.js";
import { answered, nextPass, proxied, redirected, refusal, rewritten, type Ending } from "./ending.js";
import { Evaluator, firstCase, valueOf } from "./evaluator.js";
import type { Visit } from "./visit.js";

function serveFolder(visit: Visit): Ending {
  const { serving } = visit.host;
  if (!visit.path.endsWith("/")) return redirected(new Evaluator(visit), ADD_SLASH);
  const index = firstCase(visit, serving.index);
  for (const name of index?.value ?? []) {
    const path = (name.startsWith("/") ? "" : visit.path) + toBytes(name);
    if (visit.walkTo(path).entry?.kind === "file")
      return nextPass({ cause: "lookup", path, query: visit.query, origin: index?.origin });
  }
  // Apache lists a folder, or refuses to, only for GET.
  if (visit.method === "POST") return refusal(404);
  const listing = valueOf(visit, serving.listing);
  return listing ? answered(200, { kind: "listing", filePath: visit.walk.diskFile, listing }) : refusal(403);
}

function runScript(visit: Visit): Ending {
  const { serving } = visit.host;
  const valuesOf = (entries: readonly NamedValue[]): Record<string, string> =>
    Object.fromEntries(
      entries
        .map(({ name, value }) => [name, new Evaluator(visit).text(value)] as const)
        .filter(([, value]) => value !== ""),
    );
  const environment = valuesOf(serving.environment);
  return answered(200, {
    kind: "script",
    filePath: visit.walk.diskFile,
    scriptName: environment["SCRIPT_NAME"] ?? visit.walk.file,
    pathInfo: visit.walk.pathInfo,
    query: visit.query,
    method: visit.method,
    user: visit.user,
    environment,
    phpSettings: valuesOf(serving.phpSettings),
    requestHeaders: changedRequestHeaders(visit),
  });
}

function followsLinks(visit: Visit): boolean {
  const allowed = valueOf(visit, visit.host.serving.links);
  return allowed === "all" || visit.walk.links.every((link) => link === allowed);
}

function isBodyTooLarge(visit: Visit): boolean {
  const limit = valueOf(visit, visit.host.serving.bodyLimit) ?? 0;
  const length = Number(visit.request.headers.get("content-length") ?? 0);
  return visit.errorStatus === undefined && limit > 0 && length > limit;
}

/** Serves a request that no step has answered. */
export function serve(visit: Visit): Ending {
  const { serving } = visit.host;
  const chosen = firstCase(visit, serving.handler);
  if (chosen?.value.kind === "proxy")
    return isBodyTooLarge(visit) ? refusal(413) : proxied(chosen.evaluator, chosen.value.url, SAME_QUERY);
  if (chosen?.value.kind === "closed" && chosen.value.isStatusPage)
    return answered(200, { kind: "text", body: "The server's status page" });
  const handler = chosen?.value.kind;
  const { entry, pathInfo, diskFile } = visit.walk;
  if (handler === "closed" || entry?.kind === "other" || !followsLinks(visit)) return refusal(403);
  if (!entry) {
    const fallback = firstCase(visit, serving.fallback);
    return fallback?.value ? rewritten(fallback.evaluator, fallback.value, fallback.origin) : refusal(404);
  }
  if (entry.kind === "folder") return serveFolder(visit);
  if (isBodyTooLarge(visit)) return refusal(413);
  if (handler === "php") return runScript(visit);
  return pathInfo ? refusal(404) : answered(200, { kind: "file", filePath: diskFile });
}
