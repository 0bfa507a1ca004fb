import {
  all,
  ALWAYS,
  anyOf,
  fact,
  isAlways,
  isProgram,
  matches,
  not,
  placeOf,
  regex,
  type Condition,
  type Prover,
  hasErrorScript,
  splitMounts,
  testsOnly,
  valueKey,
  type Host,
  type MountedPart,
  type Mounts,
} from "../../../src/built-in.js";
import { NativeTerms } from "../rules/native-terms.js";
import { afterSteps, buildValue } from "../rules/values.js";
import { buildLocationSettings } from "../serving/location-settings.js";
import { buildLocations } from "../serving/locations.js";
import type { Route } from "../serving/route.js";
import { baseOf, buildRoutes } from "../serving/routes.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { nodeKey } from "../tree/keys.js";
import { literalRegex } from "../tree/regexes.js";
import { block, directive, group, pattern, value, type Directive, type Node } from "../tree/tree.js";

/* Each `Alias` is a location that holds its own locations, so that no other has to look out for it. */

const MOST_JOINED = 8;

interface Part {
  readonly builder: Builder;
  readonly settings: readonly LocationSetting[];
  readonly routes: readonly Route[];
}

export interface MountedSite {
  /** For the server block. */
  readonly settings: readonly LocationSetting[];
  readonly routes: readonly Route[];
  /** Whether some location has a root that scripts must not take for the site's. */
  readonly movesRoot: boolean;
  readonly locations: () => Node[];
}

/** An error script's location must know every route, and a snippet has no root to come back to. */
export const mountsOf = ({ host, prover, hasMaps }: Builder): Mounts | undefined =>
  hasMaps && !hasErrorScript(host) ? splitMounts(host, prover, { withProxies: true }) : undefined;

const locationOf = (node: Node): Directive[] =>
  node.kind === "group" ? node.nodes.flatMap(locationOf) : [node];

/** Inside a regex location only regexes are tried, so these come in the order in which NGINX would choose. */
function asRegexes(nodes: readonly Node[]): Node[] {
  const ranked = nodes.flatMap((node) =>
    locationOf(node).map((location) => {
      const about = node.kind === "group" ? node : undefined;
      const [, first, second] = location.words;
      const name = second ?? first;
      if (typeof name !== "string") return { rank: 2, length: 0, node: group([location], about) };
      const source = `^${literalRegex(name)}${first === "=" ? "$" : ""}`;
      return {
        rank: first === "=" ? 0 : first === "^~" ? 1 : 3,
        length: name.length,
        node: group([block(["location", "~", pattern(source)], location.body ?? [])], about),
      };
    }),
  );
  return ranked.sort((a, b) => a.rank - b.rank || b.length - a.length).map(({ node }) => node);
}

/** The locations for the inside of a mount's. What serves all its other files is said by the mount's own. */
function inside(nodes: readonly Node[], isBackEnd: boolean): Node[] {
  const isOwn = ({ words, body = [] }: Directive): boolean =>
    words[1] === "/" &&
    (isBackEnd || body.every((line) => line.kind === "directive" && line.words[0] === "try_files"));
  const own = nodes.find((node) => locationOf(node).every(isOwn));
  const lines = own ? locationOf(own).flatMap(({ body = [] }) => body) : [];
  return [
    group(lines, own?.kind === "group" && !isBackEnd ? own : undefined),
    ...asRegexes(nodes.filter((node) => node !== own)),
  ];
}

/** The directives on which hosts disagree. A mount states these in any case, so that it reads alike in every host. */
const disputed = new WeakMap<readonly Host[], ReadonlySet<string>>();

function disputedAmong(hosts: readonly Host[]): ReadonlySet<string> {
  const varies = (pick: (host: Host) => readonly { value: unknown }[]): boolean => {
    const serving = hosts.filter(({ serving }) => serving.alias.length > 1);
    return new Set(serving.map((host) => valueKey(pick(host).map((entry) => entry.value)))).size > 1;
  };
  const names =
    disputed.get(hosts) ??
    new Set([
      ...(varies(({ serving }) => serving.index) ? ["index"] : []),
      ...(varies(({ serving }) => serving.listing) ? ["autoindex"] : []),
    ]);
  disputed.set(hosts, names);
  return names;
}

function reachedIn(region: Condition, routes: readonly Route[], prover: Prover): Route[] {
  const possible = routes.filter(({ when }) => prover.canHold(all(region, when)));
  const inOneLine = all(region, not(matches(fact("path"), regex("\\n"))));
  const [first] = possible;
  if (first?.handler.kind === "proxy" && prover.implies(inOneLine, first.when))
    return [{ ...first, when: ALWAYS }];
  const last = possible.findIndex(
    ({ when, handler }) => handler.kind === "php" && prover.implies(inOneLine, when),
  );
  // What is left for a path with a line break is refused.
  const closed: Route = { when: ALWAYS, stated: ALWAYS, handler: { kind: "closed" }, settings: [] };
  const taker = possible[last];
  if (!taker || isAlways(taker.when)) return possible;
  return [...possible.slice(0, last + 1), ...(prover.implies(region, taker.when) ? [] : [closed])];
}

/** One location for neighbours that do the same, unless the user has something to say about one. */
function joinAlike(routes: readonly Route[]): Route[] {
  const keyOf = ({
    when,
    handler,
    stated,
    alias,
    fallback,
    settings,
    origin,
    reason,
  }: Route): string | undefined => {
    const isOwn = alias ?? fallback ?? reason ?? origin?.comments[0];
    if (isOwn !== undefined || isAlways(when) || handler.kind === "proxy" || isProgram(handler))
      return undefined;
    return valueKey([handler, handler.kind === "php" && stated]) + settings.map(nodeKey).join("");
  };
  const runs: Route[][] = [];
  for (const route of routes) {
    const run = runs.at(-1);
    if (run?.[0] && run.length < MOST_JOINED && keyOf(route) !== undefined && keyOf(route) === keyOf(run[0]))
      run.push(route);
    else runs.push([route]);
  }
  return runs.flatMap(([first, ...others]) => {
    if (!first || others.length === 0) return first ?? [];
    const places = new Set(others.flatMap(({ origin }) => (origin ? placeOf(origin.span) : [])));
    if (first.origin) places.delete(placeOf(first.origin.span));
    const when = anyOf([first, ...others].map((route) => route.when));
    return { ...first, when, origin: first.origin && { ...first.origin, comments: [...places] } };
  });
}

function locationsOf({ builder, routes }: Part): Node[] {
  const { phpPool } = builder.host.serving;
  if (phpPool && routes.some(({ handler }) => handler.kind === "php"))
    builder.phpPool = buildValue(builder, new NativeTerms(builder).text(phpPool), afterSteps(builder));
  return buildLocations(builder, routes, [], new Map()).nodes;
}

/** Undefined where more than the path chooses a location. `logins` are the whole host's. */
export function locateMounts(
  whole: Builder,
  { mounts, rest }: Mounts,
  logins: LocationSetting,
  hosts: readonly Host[],
): MountedSite | undefined {
  const partOf = (host: Host, mount?: MountedPart): Part => {
    const builder = whole.forMount(host);
    const cases = logins.cases.filter(({ when }) =>
      mount
        ? whole.prover.canHold(all(mount.when, when))
        : !mounts.some((other) => whole.prover.implies(when, other.when)),
    );
    const settings = [...buildLocationSettings(builder), { ...logins, cases }];
    const routes = reachedIn(mount?.when ?? ALWAYS, buildRoutes(builder, settings), whole.prover);
    return { builder, settings, routes: joinAlike(routes) };
  };
  const top = partOf(rest);
  const parts = mounts.map((mount) => ({ mount, ...partOf(mount.host, mount) }));
  const routes = [...parts, top].flatMap((part) => part.routes);
  if (!routes.every(({ when }) => testsOnly(when, "path"))) return undefined;

  const ownSettings = ({ settings, routes: own }: Part): Node[] =>
    settings.flatMap((setting, at) => {
      const base = baseOf(setting);
      const outer = top.settings[at] && baseOf(top.settings[at]);
      if (!base || (!setting.forScripts && own.every(({ handler }) => handler.kind !== "file"))) return [];
      const name = base.value.flatMap(locationOf)[0]?.words[0];
      const isDisputed = typeof name === "string" && disputedAmong(hosts).has(name);
      return isDisputed || valueKey(base.value) !== valueKey(outer?.value ?? [])
        ? [group(base.value, base)]
        : [];
    });
  const mounted = (part: Part & { mount: MountedPart }): Node => {
    const { prefix, root, origin } = part.mount;
    const isBackEnd =
      part.routes.length === 1 &&
      part.routes[0]?.handler.kind === "proxy" &&
      part.routes[0].settings.length === 0;
    const isFolder = prefix.endsWith("/");
    const source = `^${literalRegex(prefix)}${isFolder ? "" : "(?:/|$)"}`;
    // For a back end's prefix location, NGINX would redirect the name without its slash.
    const head = isFolder && !isBackEnd ? ["^~", prefix] : ["~", pattern(source)];
    const body = [
      ...(root === undefined ? [] : [directive("root", value(root))]),
      ...ownSettings(part),
      ...inside(locationsOf(part), isBackEnd),
    ];
    return group([block(["location", ...head], body)], { origin });
  };
  return {
    settings: top.settings,
    routes,
    movesRoot: mounts.some(({ root }) => root !== undefined),
    locations: () => [...parts.map((part) => mounted(part)), ...locationsOf(top)],
  };
}
