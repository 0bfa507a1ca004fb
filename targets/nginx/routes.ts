import {
  all,
  isAlways,
  namesInPath,
  valueKey,
  type Case,
  type Condition,
  type Handler,
  type Origin,
  type Prover,
  type Rewrite,
  type Setting,
} from "../../src/plugin.js";
import type { Aspect } from "./aspects.js";
import type { Builder } from "./builder.js";
import { group, type Node } from "./tree.js";

/** The requests that one location serves, with everything that sets it apart from the server block. */
export interface Route {
  readonly when: Condition;
  readonly handler: Handler;
  readonly fallback?: Case<Rewrite> | undefined;
  readonly settings: readonly Node[];
  readonly origin?: Origin | undefined;
  readonly reason?: string | undefined;
}

/** Splits each route by a setting. The result is still first-match, so no part needs to exclude an earlier one. */
function refine<Value>(
  prover: Prover,
  routes: readonly Route[],
  setting: Setting<Value>,
  apply: (route: Route, entry: Case<Value>) => Route,
): Route[] {
  return routes.flatMap((route) => {
    const parts: Route[] = [];
    for (const entry of setting) {
      const applies = namesInPath(entry.when, route.handler.kind === "php" ? "any" : "last");
      if (isAlways(applies) || prover.implies(route.when, applies)) return [...parts, apply(route, entry)];
      const when = all(route.when, applies);
      if (prover.canHold(when)) parts.push(apply({ ...route, when: prover.simplify(when) }, entry));
    }
    return parts;
  });
}

const contentOf = ({ handler, fallback, settings }: Route): string =>
  valueKey([handler, fallback?.value, settings]);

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

export function baseOf({ cases }: Aspect): Case<readonly Node[]> | undefined {
  return cases.find(({ when }) => isAlways(when));
}

export function buildRoutes({ host, prover }: Builder, aspects: readonly Aspect[]): Route[] {
  const { handler, fallback } = host.serving;
  return prune(
    prover,
    handler.flatMap(({ when, value, origin }) => {
      const start: Route = {
        when: namesInPath(when, value.kind === "file" ? "last" : "any"),
        handler: value,
        settings: [],
        origin,
      };
      if (value.kind === "closed") return [start];
      let routes = [start];
      for (const aspect of aspects.filter(({ forScripts }) => forScripts || value.kind === "file")) {
        const base = valueKey(baseOf(aspect)?.value ?? []);
        routes = refine(prover, routes, aspect.cases, (route, entry) =>
          valueKey(entry.value) === base
            ? route
            : { ...route, settings: [...route.settings, group(entry.value, entry)] },
        );
      }
      return refine(prover, routes, fallback, (route, entry) =>
        entry.value ? { ...route, fallback: { ...entry, value: entry.value } } : route,
      );
    }),
  );
}
