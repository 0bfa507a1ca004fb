import {
  all,
  allOf,
  ALWAYS,
  asOnePattern,
  bindsCaptures,
  conjuncts,
  fact,
  isAlways,
  not,
  readByText,
  SAME_QUERY,
  testsOnly,
  text,
  wholeFolderOf,
  type Step,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { watchStatus, type ErrorScripts } from "../responses/error-scripts.js";
import { internalLocation } from "../rules/internal-locations.js";
import { bodyOf } from "./location-bodies.js";
import { splittingLocation } from "./php.js";
import { matchWords, namedRegex } from "../tree/regexes.js";
import type { Route } from "./route.js";
import { block, group, type Node } from "../tree/tree.js";

interface Locations {
  readonly nodes: Node[];
  /** The steps that lead to the locations which the path alone does not choose. */
  readonly dispatch: Step[];
}

/** The folder that a route takes, if it takes one whole. Its name without the slash only gets a redirect. */
function prefixFor({ prover }: Builder, { when, handler, settings, alias }: Route): string | undefined {
  if (alias) return undefined;
  if (isAlways(when) || (handler.kind === "proxy" && prover.implies(ALWAYS, when))) return "/";
  if (handler.kind !== "file" || /"(?:auth_basic|allow|deny)"/.test(JSON.stringify(settings)))
    return undefined;
  const name = wholeFolderOf(prover, when);
  return name && `${name}/`;
}

/**
 * Regex locations are tried in order, as the routes are. Those at the end that take whole folders become
 * prefixes, which NGINX tries last and longest first.
 */
export function buildLocations(
  builder: Builder,
  routes: readonly Route[],
  parameters: readonly Node[],
  errorScripts: ErrorScripts,
): Locations {
  const { prover } = builder;
  const folders = routes.map((route) =>
    testsOnly(route.when, "path") ? prefixFor(builder, route) : undefined,
  );
  const firstPrefix = folders.findLastIndex((folder) => folder === undefined) + 1;
  // Without its slash the name belongs to the folder above, which must not refuse it.
  const bareName = (at: number, folder: string): Node[] => {
    const name = folder.slice(0, -1);
    const above = routes.find((_, other) => other > at && name.startsWith(folders[other] ?? folder));
    return above?.handler.kind === "closed" ? [block(["location", "=", name], [])] : [];
  };
  const prefixes: Node[] = [];
  const regexes: Node[] = [];
  const dispatch: Step[] = [];
  for (const [at, route] of routes.entries()) {
    if (at > firstPrefix && folders.indexOf(folders[at], firstPrefix) < at) continue;
    builder.span = route.origin?.span ?? builder.span;
    const isOwnLocation = testsOnly(route.when, "path");
    const body = bodyOf(
      builder,
      route,
      parameters,
      isOwnLocation && conjuncts(route.when).some(bindsCaptures),
    );
    const errors = errorScripts.get(route);
    if (errors) {
      const plain = bodyOf(builder, { ...route, fallback: undefined }, parameters, false);
      body.unshift(watchStatus(builder, errors, plain));
    }
    const origin = route.handler.kind === "file" ? (route.fallback?.origin ?? route.origin) : route.origin;
    const about = { origin, reason: route.reason };
    const folder = at >= firstPrefix ? folders[at] : undefined;
    if (folder !== undefined) {
      if (body.length > 0 || folder !== "/")
        prefixes.unshift(group([block(["location", folder], body), ...bareName(at, folder)], about));
    } else if (isOwnLocation) {
      const binder = conjuncts(route.when).find(bindsCaptures);
      const match = namedRegex(
        asOnePattern(prover, route.when),
        binder?.kind === "matches" ? binder.binds : undefined,
        readByText(route.handler.kind === "file" ? (route.alias?.value ?? []) : []),
      );
      // In a large tree, a location first takes a marker off the path.
      const splitting =
        builder.server || match.ignoreCase ? undefined : splittingLocation(builder, match.source, body);
      regexes.push(group([splitting ?? block(["location", ...matchWords(match)], body)], about));
    } else {
      const prefix = internalLocation(
        builder,
        builder.fresh("serve"),
        "Serves what the last rules above send here.",
        body,
      );
      const earlier = routes.slice(0, at).filter(({ when }) => testsOnly(when, "path"));
      const when = prover.simplify(all(route.when, allOf(earlier.map((other) => not(other.when)))));
      dispatch.push({
        when,
        actions: [{ kind: "rewrite", path: text(prefix, fact("path")), query: SAME_QUERY, then: "serve" }],
        origin,
      });
    }
  }
  return { nodes: [...regexes, ...prefixes], dispatch };
}
