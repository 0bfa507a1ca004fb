import type { Report } from "../../diagnostics/diagnostic.js";
import { ALWAYS } from "../../flow/condition.js";
import type { Target } from "../../target/target.js";
import type { ConfigTree } from "../load/config-tree.js";
import type { Site, VirtualHost } from "../site/site.js";
import { lowerDirectives } from "./lower-directives.js";
import { openPlace, type Place, type Run } from "./place.js";
import { emptyHost } from "./server/host-draft.js";
import { lowerServer } from "./server/lower-server.js";
import { stockScopes } from "./stock-scopes.js";

function nearestAbove(urlPath: string, places: ReadonlyMap<string, Place>): Place | undefined {
  for (let folder = urlPath; folder.length > 1;) {
    folder = folder.slice(0, folder.lastIndexOf("/", folder.length - 2) + 1);
    const place = places.get(folder);
    if (place) return place;
  }
  return undefined;
}

function lowerAccessFiles(run: Run, report: Report): () => VirtualHost[] {
  const places = new Map<string, Place>();
  const scopes = stockScopes();
  const host = emptyHost();
  for (const { urlPath, span, directives, isBroken } of run.tree.accessFiles) {
    const outer = nearestAbove(urlPath, places);
    const place = openPlace({ kind: "accessFile", urlPath }, span, {
      run,
      report,
      context: "accessFile",
      host,
      outer,
    });
    lowerDirectives(directives, place);
    if (isBroken) place.scope.settings.refusals = [{ value: ALWAYS, origin: { span, comments: [] } }];
    places.set(urlPath, place);
    scopes.push(place.scope);
  }
  return () => [{ scopes }];
}

/** Gives each directive its meaning, leaving merging and ordering to the plan. */
export function lower(
  tree: ConfigTree,
  report: Report,
  { runsCgi = false, runsIncludes = false, tlsFacts = [], showsStatus = false }: Partial<Target> = {},
): Site {
  const run: Run = {
    tree,
    runsIncludes,
    tlsFacts,
    runsCgi: runsCgi && (tree.modules.has("cgi") || tree.modules.has("cgid")),
    showsStatus: showsStatus && tree.modules.has("status"),
    afterwards: [],
    assignedVariables: new Set(),
    enabledOptions: new Set(),
    lowerDirectives,
  };
  const hosts = tree.server ? lowerServer(tree.server, run, report) : lowerAccessFiles(run, report);
  for (const finish of run.afterwards) finish();
  return { hosts: hosts() };
}
