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
  valueKey,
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
import { block, directivesIn, group, type Node } from "../tree/tree.js";

interface Locations {
  readonly nodes: Node[];
  /** The steps that lead to the locations which the path alone does not choose. */
  readonly dispatch: Step[];
}

/** The folder that a route takes, if it takes one whole. Its name without the slash only gets a redirect. */
function prefixFor({ prover }: Builder, route: Route): string | undefined {
  const { when, handler, alias } = route;
  if (alias) return undefined;
  if (isAlways(when) || (handler.kind === "proxy" && prover.implies(ALWAYS, when))) return "/";
  if (handler.kind !== "file" || isGuarded(route)) return undefined;
  const name = wholeFolderOf(prover, when);
  return name && `${name}/`;
}

const isGuarded = ({ settings }: Route): boolean =>
  /"(?:auth_basic|allow|deny)"/.test(JSON.stringify(settings));

/** For each script route of a guarded folder, the route for that folder's files, whose location can hold the script's. */
function nestings({ prover, server }: Builder, routes: readonly Route[]): Map<Route, Route> {
  const nested = new Map<Route, Route>();
  const isSimple = ({ when, alias }: Route): boolean => !alias && testsOnly(when, "path");
  // A large tree's locations are nested already.
  for (const [at, inner] of server ? [] : routes.entries()) {
    if (inner.handler.kind !== "php" || !isGuarded(inner) || !isSimple(inner)) continue;
    const later = routes.slice(at + 1);
    const outer = later.find(
      ({ handler, when }) => handler.kind === "file" && prover.implies(inner.when, when),
    );
    if (!outer || !isSimple(outer) || [...nested.values()].includes(outer)) continue;
    const lines = ({ settings }: Route): string => valueKey(directivesIn(settings));
    const files = all(outer.when, not(inner.when));
    const isOvertaken = later
      .slice(0, later.indexOf(outer))
      .some(({ when }) => prover.canHold(all(files, when)));
    if (lines(outer) === lines(inner) && !isOvertaken) nested.set(inner, outer);
  }
  return nested;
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
  const nested = nestings(builder, routes);
  const holders = new Set(nested.values());
  for (const [at, route] of routes.entries()) {
    if (holders.has(route)) continue;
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
      const outer = nested.get(route);
      const own = outer ? body.filter((node) => !route.settings.includes(node)) : body;
      const splitting =
        builder.server || match.ignoreCase ? undefined : splittingLocation(builder, match.source, own);
      const location = splitting ?? block(["location", ...matchWords(match)], own);
      const around = (folder: Route): Node =>
        block(
          ["location", ...matchWords(namedRegex(asOnePattern(prover, folder.when), undefined, []))],
          [...bodyOf(builder, folder, parameters, false), location],
        );
      regexes.push(group([outer ? around(outer) : location], about));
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
