import {
  all,
  allOf,
  asOnePattern,
  fact,
  fixedPrefix,
  isAlways,
  literal,
  matches,
  not,
  readByText,
  regex,
  SAME_QUERY,
  sequence,
  START,
  testsOnly,
  text,
  valueKey,
  type Case,
  type Step,
} from "../../src/plugin.js";
import type { Builder } from "./builder.js";
import type { Fallback } from "./fallbacks.js";
import { internalLocation } from "./internal-locations.js";
import { findScript } from "./php.js";
import { querySuffix } from "./redirects.js";
import { matchWords, namedRegex } from "./regexes.js";
import { buildRewrite, rewriteQuery, splitPathTests } from "./rewrites.js";
import type { Route } from "./routes.js";
import { $, block, directive, group, read, value, type Node, type Word } from "./tree.js";
import { afterSteps, buildValue } from "./values.js";

export interface Locations {
  readonly nodes: Node[];
  /** The steps that lead to the locations which the path alone does not choose. */
  readonly dispatch: Step[];
}

function fallbackTarget(builder: Builder, { value: { to, tests, isCertain } }: Case<Fallback>): Word {
  const use = afterSteps(builder);
  const isPlain =
    readByText([...to.path, ...to.query.added]).length === 0 &&
    !(to.query.keepsOld && to.query.added.length > 0);
  if (isPlain && isCertain) return buildValue(builder, text(to.path, querySuffix(to.query)), use);
  return builder.once(`fallback ${valueKey([tests, to])}`, () => {
    const name = `@${builder.fresh("fallback")}`;
    const target = text(to.path, rewriteQuery(to.query));
    const rewrite = buildRewrite(builder, splitPathTests(tests, target), target, "last", true, use);
    builder.helpers.push(block(["location", name], [rewrite, directive("return", "404")]));
    return name;
  });
}

function bodyOf(
  builder: Builder,
  { handler, fallback, settings }: Route,
  parameters: readonly Node[],
): Node[] {
  const otherwise = fallback && fallbackTarget(builder, fallback);
  switch (handler.kind) {
    case "closed":
      return [directive("deny", "all")];
    case "php":
      return [
        ...settings,
        ...findScript(builder, otherwise ?? "=404"),
        ...parameters,
        directive("fastcgi_pass", builder.context.options.php),
      ];
    case "file":
      return [
        ...settings,
        ...(otherwise ? [directive("try_files", read("uri"), value($("uri"), "/"), otherwise)] : []),
      ];
  }
}

/** The folder that a route takes, if it takes one whole. Its name without the slash only gets a redirect. */
function folderOf({ prover }: Builder, { when, handler, settings }: Route): string | undefined {
  if (isAlways(when)) return "/";
  const name = when.kind === "matches" ? fixedPrefix(when.pattern).replace(/\/$/, "") : "";
  const guards = JSON.stringify(settings).includes('"auth_basic"');
  if (!name || handler.kind !== "file" || guards) return undefined;
  const upTo = (ending: string): Route["when"] =>
    matches(fact("path"), sequence(START, literal(name), regex(ending)));
  return prover.implies(upTo("/"), when) && prover.implies(when, upTo("(?:/|$)")) ? `${name}/` : undefined;
}

/**
 * Regex locations are tried in order, as the routes are. Those at the end that take whole folders become
 * prefixes, which NGINX tries last and longest first.
 */
export function buildLocations(
  builder: Builder,
  routes: readonly Route[],
  parameters: readonly Node[],
): Locations {
  const { prover } = builder;
  const folders = routes.map((route) =>
    testsOnly(route.when, "path") ? folderOf(builder, route) : undefined,
  );
  const firstPrefix = folders.findLastIndex((folder) => folder === undefined) + 1;
  const prefixes: Node[] = [];
  const regexes: Node[] = [];
  const dispatch: Step[] = [];
  for (const [at, route] of routes.entries()) {
    if (at > firstPrefix && folders.indexOf(folders[at], firstPrefix) < at) continue;
    const body = bodyOf(builder, route, parameters);
    const origin = route.handler.kind === "file" ? (route.fallback?.origin ?? route.origin) : route.origin;
    const about = { origin, reason: route.reason };
    const folder = at >= firstPrefix ? folders[at] : undefined;
    if (folder !== undefined) {
      if (body.length > 0 || folder !== "/")
        prefixes.unshift(group([block(["location", folder], body)], about));
    } else if (testsOnly(route.when, "path")) {
      const words = matchWords(namedRegex(asOnePattern(prover, route.when), undefined, []));
      regexes.push(group([block(["location", ...words], body)], about));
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
