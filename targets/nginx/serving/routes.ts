import {
  all,
  allOf,
  ALWAYS,
  bindsCaptures,
  conjuncts,
  fact,
  isAlways,
  isFact,
  isNameTest,
  matches,
  namesInPath,
  not,
  onDiskAt,
  regex,
  reversalCases,
  sparesScripts,
  testsOf,
  testsOnly,
  transformCondition,
  valueKey,
  withoutCaptures,
  type Case,
  type Condition,
  type Prover,
  type Setting,
} from "../../../src/built-in.js";
import { buildReversals } from "./back-end-settings.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { leftToPrograms } from "./cgi.js";
import { fallbacksByFolder } from "./fallbacks.js";
import { isRefusedEarly } from "./hidden-names.js";
import { group, type Node } from "../tree/tree.js";
import type { Route } from "./route.js";

/** Only the route for an alias keeps captures, since a location's regex can have but one set. */
const unbound = (when: Condition): Condition =>
  transformCondition(when, {
    test: (test) =>
      test.kind === "matches" && isFact(test.subject, "path") && test.binds
        ? { ...test, binds: undefined, pattern: withoutCaptures(test.pattern, new Set()) }
        : undefined,
  });

/** Splits each route by a setting. The result is still first-match, so no part needs to exclude an earlier one. */
function refine<Value>(
  { host, prover }: Builder,
  routes: readonly Route[],
  setting: Setting<Value>,
  apply: (route: Route, entry: Case<Value>) => Route,
): Route[] {
  return routes.flatMap((route) => {
    const parts: Route[] = [];
    for (const entry of setting) {
      if (route.handler.kind === "php" && sparesScripts(prover, host, entry.when)) continue;
      const applies = unbound(namesInPath(entry.when, route.handler.kind === "php" ? "any" : "last"));
      if (isAlways(applies) || prover.implies(route.when, applies)) return [...parts, apply(route, entry)];
      const when = all(route.when, applies);
      if (prover.canHold(when)) parts.push(apply({ ...route, when: prover.simplify(when) }, entry));
    }
    return parts;
  });
}

/** A back end's URL reads the captures of the handler's own condition. */
const contentOf = ({ handler, stated, alias, fallback, settings }: Route): string =>
  valueKey([handler, handler.kind === "proxy" && stated, alias, fallback?.value, settings]);

/** Drops the routes that an earlier one hides, and those that change nothing. */
function prune(prover: Prover, routes: readonly Route[]): Route[] {
  const visible: Route[] = [];
  for (const route of routes)
    if (!visible.some(({ when }) => prover.implies(route.when, when))) visible.push(route);
  const needed: Route[] = [];
  for (const route of visible.toReversed()) {
    const next = needed.find(({ when }) => prover.canHold(all(route.when, when)));
    if (!next || contentOf(next) !== contentOf(route) || !prover.implies(route.when, next.when))
      needed.unshift(route);
  }
  return needed;
}

export function baseOf({ cases }: LocationSetting): Case<readonly Node[]> | undefined {
  return cases.find(({ when }) => isAlways(when));
}

/** Each handler's test of the file's name, as a test of the URL. */
function startingRoutes(builder: Builder): Route[] {
  const { host, prover } = builder;
  const cases = host.serving.handler;
  const routes = cases.map(({ when: stated, value: handler, origin }, at): Route => {
    const isName = testsOf(stated).some(isNameTest);
    const isLast =
      handler.kind === "file" ||
      (handler.kind === "closed" && isName && origin !== undefined && sparesScripts(prover, host, stated));
    const reason =
      handler.kind === "closed" &&
      !origin &&
      !prover.implies(stated, matches(fact("fileName"), regex("\\.php$"))) &&
      isName
        ? "Apache never serves its own .ht files."
        : undefined;
    // The name of a script that may run must not open one that may not, by standing in its path info.
    const isException =
      handler.kind === "php" &&
      !handler.isCgi &&
      cases
        .slice(at + 1)
        .some((later) => later.value.kind === "closed" && prover.canHold(all(stated, later.when)));
    const when = all(
      unbound(namesInPath(stated, isLast ? "last" : "any")),
      isException ? not(matches(fact("path"), regex("\\.php/.*\\.ph"))) : ALWAYS,
      leftToPrograms(builder, at),
    );
    return { when, stated, handler, settings: [], origin, reason };
  });
  // A name in a script's path info is no file's, so refusals of other files come after the scripts.
  const waits = ({ handler, stated, origin }: Route): boolean =>
    handler.kind === "closed" &&
    origin !== undefined &&
    testsOf(stated).some(isNameTest) &&
    sparesScripts(prover, host, stated);
  const firstFile = routes.findIndex(({ handler }) => handler.kind === "file");
  const early = routes.slice(0, firstFile);
  return [...early.filter((route) => !waits(route)), ...early.filter(waits), ...routes.slice(firstFile)];
}

export function buildRoutes(builder: Builder, locationSettings: readonly LocationSetting[]): Route[] {
  const { host, prover } = builder;
  const fallbacks = fallbacksByFolder(prover, host.serving.fallback);
  // Where more than the path decides an alias, its location serves both outcomes through a map.
  const aliases = host.serving.alias.map((entry) => {
    if (testsOnly(entry.when, "path")) return entry;
    const when = allOf(conjuncts(entry.when).filter((part) => testsOnly(part, "path")));
    return { ...entry, when, value: onDiskAt(prover, host, fact("path"), when) };
  });
  const bases = locationSettings.map((locationSetting) => valueKey(baseOf(locationSetting)?.value ?? []));
  const routes = startingRoutes(builder).flatMap((start): Route[] => {
    const { kind } = start.handler;
    if (kind === "closed") return start.reason && isRefusedEarly(builder) ? [] : [start];
    let parts: Route[] = [start];
    for (const [at, locationSetting] of locationSettings.entries()) {
      if (!locationSetting.forScripts && kind !== "file") continue;
      parts = refine(builder, parts, locationSetting.cases, (route, entry) =>
        valueKey(entry.value) === bases[at]
          ? route
          : { ...route, settings: [...route.settings, group(entry.value, entry)] },
      );
    }
    if (kind === "proxy") {
      return refine(builder, parts, reversalCases(prover, host.proxying, start.when), (route, entry) => ({
        ...route,
        settings: [...route.settings, ...buildReversals(entry.value, "location")],
      }));
    }
    parts = refine(builder, parts, aliases, (route, { when, value: alias, origin }) => {
      if (!alias) return route;
      const binder = kind === "file" ? conjuncts(when).filter(bindsCaptures) : [];
      return {
        ...route,
        when: prover.simplify(all(route.when, ...binder)),
        alias: { when, value: alias },
        origin,
      };
    });
    return refine(builder, parts, fallbacks, (route, entry) =>
      entry.value ? { ...route, fallback: { ...entry, value: entry.value } } : route,
    );
  });
  return prune(prover, routes);
}
