import type { Report } from "../diagnostics/diagnostic.js";
import { ALWAYS } from "../flow/condition.js";
import type { ConfigTree } from "../load/config-tree.js";
import type { Scope, Site } from "../site/site.js";
import { lowerDirectives } from "./directive-table.js";
import type { Place, Run } from "./place.js";
import { stockScopes } from "./stock-scopes.js";

function nearestAbove(urlPath: string, places: ReadonlyMap<string, Place>): Place | undefined {
  for (let folder = urlPath; folder.length > 1;) {
    folder = folder.slice(0, folder.lastIndexOf("/", folder.length - 2) + 1);
    const place = places.get(folder);
    if (place) return place;
  }
  return undefined;
}

/** Gives each directive its meaning, leaving merging and ordering to the plan. */
export function lower(tree: ConfigTree, report: Report): Site {
  const run: Run = {
    tree,
    afterwards: [],
    assignedVariables: new Set(),
    refusingVariables: new Set(),
    lowerDirectives,
  };
  const scopes = stockScopes();
  const places = new Map<string, Place>();
  for (const { urlPath, span, directives } of tree.accessFiles) {
    const scope: Scope = {
      selector: { kind: "accessFile", urlPath },
      origin: { span, comments: [] },
      settings: {},
      children: [],
    };
    const place: Place = {
      run,
      report,
      context: "accessFile",
      scope,
      outer: nearestAbove(urlPath, places),
      fileOptions: new Map(),
      methods: ALWAYS,
      drafts: new Map(),
    };
    lowerDirectives(directives, place);
    places.set(urlPath, place);
    scopes.push(scope);
  }
  for (const finish of run.afterwards) finish();
  return { hosts: [{ scopes }] };
}
