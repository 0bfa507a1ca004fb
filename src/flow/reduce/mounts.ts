import {
  all,
  allOf,
  ALWAYS,
  conjuncts,
  isNever,
  matches,
  NEVER,
  not,
  type Condition,
  type Origin,
} from "../condition.js";
import { isRefusal, type Host, type Setting, type Step } from "../flow.js";
import { conditionReads, hasFact, isAnyFact, isCapture, readByOutcome, stepsRead } from "../inspect.js";
import { closeWhenServing } from "../passes/close-when-serving.js";
import { simplifyConditions } from "../passes/simplify-conditions.js";
import { useFallbacks } from "../passes/use-fallbacks.js";
import { programsOfAnyName } from "./file-by-url.js";
import { withoutCoveredRefusals, withoutRefusedServing } from "./refused-paths.js";
import { isPathTest } from "../prove/plain-paths.js";
import type { Prover } from "../prove/prover.js";
import { constantOf, fact, leadingLiteral, text } from "../text.js";
import { transformCondition, transformOutcome, transformStep, type Transform } from "../transform.js";
import { END, literal, sequence, START } from "../../regex/build-pattern.js";
import { fixedPrefix, patternKey } from "../../regex/inspect-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";

/* A host with aliases, seen as several small sites. It is split after the passes, so what they proved still holds. */

/** Each step is weighed against each mount. */
const MOST_PAIRS = 4000;

export interface MountedPart {
  /** Matched by whole segments, unless it ends in a slash. */
  readonly prefix: string;
  readonly when: Condition;
  /** Right only for the paths under the prefix. */
  readonly host: Host;
  /** Given when the alias is this folder and then the whole path. */
  readonly root?: string | undefined;
  readonly origin?: Origin | undefined;
}

export interface Mounts {
  /** The steps that come before those of every part. */
  readonly first: readonly Step[];
  /** No two share a path. A rewritten request belongs to the part of its new path. */
  readonly mounts: readonly MountedPart[];
  /** For the paths in no mount. */
  readonly rest: Host;
  /** All the steps, for a target that runs them before it chooses a part. */
  readonly steps: readonly Step[];
  /** The same as one host, with those steps. */
  readonly whole: Host;
}

const ONE_LINE = not(matches(fact("path"), regex("\\n")));

interface Splitting {
  /** Whether a folder of programs may get a `root`. The search for one must then be made to start at the prefix. */
  readonly movesPrograms?: boolean;
  /** Whether a back end's prefix is a part too. */
  readonly withProxies?: boolean;
}

const under = (prefix: string): Condition =>
  matches(fact("path"), sequence(START, literal(prefix), regex(prefix.endsWith("/") ? "" : "(?:/|$)")));

/** The prefix of a test that binds the rest of the path, as that of an `Alias` does. */
function prefixOf(test: Condition): string | undefined {
  if (!isPathTest(test)) return undefined;
  const prefix = fixedPrefix(test.pattern);
  const whole = sequence(START, literal(prefix), regex(prefix.endsWith("/") ? "(.*)" : "(/.*)?"), END);
  return prefix.length > 1 && patternKey(whole) === patternKey(test.pattern) ? prefix : undefined;
}

function outerPrefixes({ serving }: Host, prover: Prover, withProxies: boolean): string[] {
  const proxied = serving.handler.filter(({ value }) => value.kind === "proxy");
  // A back end's pattern may leave out the paths with a line break, which no alias is for either.
  const isProxied = (prefix: string): boolean =>
    proxied.some(({ when }) => prover.implies(all(under(prefix), ONE_LINE), when));
  const prefixesIn = (cases: Setting<unknown>): string[] =>
    cases.flatMap(({ when }) => conjuncts(when).flatMap((test) => prefixOf(test) ?? []));
  const aliased = prefixesIn(serving.alias).filter((prefix) => !isProxied(prefix));
  // Back ends alone are in the way of nothing but a fallback.
  const isCrowded = aliased.length > 0 || serving.fallback.some(({ value }) => value);
  const prefixes = [...new Set([...(withProxies && isCrowded ? prefixesIn(proxied) : []), ...aliased])];
  const holds = (outer: string, inner: string): boolean =>
    outer !== inner && inner.startsWith(outer.replace(/\/?$/, "/"));
  return prefixes.filter((inner) => !prefixes.some((outer) => holds(outer, inner)));
}

/** Folds the tests that being in the region decides. */
function knowing(prover: Prover, region: Condition): Transform {
  const canHold = prover.given(region);
  return {
    test: (test) => {
      if (!isPathTest(test) || conditionReads(test, isCapture)) return undefined;
      if (!canHold(test)) return NEVER;
      return test.binds === undefined && !canHold(not(test)) ? ALWAYS : undefined;
    },
  };
}

function reachable<Value>(cases: Setting<Value>): Setting<Value> {
  const possible = cases.filter(({ when }) => !isNever(when));
  const last = possible.findIndex(({ when }) => when.kind === "constant");
  return last < 0 ? possible : possible.slice(0, last + 1);
}

function outcomeWithin(prover: Prover, host: Host, folding: Transform): Host {
  const { serving, ...others } = simplifyConditions(
    transformOutcome({ ...host, steps: [] }, folding),
    prover,
  );
  return {
    ...others,
    serving: { ...serving, alias: reachable(serving.alias), fallback: reachable(serving.fallback) },
  };
}

/** The host as it is for the paths in a region. */
export function withinRegion(host: Host, region: Condition, prover: Prover): Host {
  const folding = knowing(prover, region);
  const steps = host.steps.map((step) => transformStep(step, folding));
  return simplifyConditions({ ...outcomeWithin(prover, host, folding), steps }, prover);
}

/** Where a part's alias is a folder and then the whole path, that folder is the part's document root. */
function withOwnRoot(host: Host, prefix: string): Pick<MountedPart, "host" | "root"> {
  const { alias } = host.serving;
  const at = alias.findIndex(({ when }) => prefixOf(when) === prefix);
  const value = alias[at]?.value ?? [];
  const directory = leadingLiteral(value);
  const root = directory.slice(0, -prefix.length);
  const rest = value[1];
  if (value.length !== 2 || rest?.kind !== "capture" || rest.group !== 1) return { host };
  if (!root || !directory.endsWith(prefix)) return { host };
  const serving = { ...host.serving, alias: [...alias.slice(0, at), { when: ALWAYS, value: null }] };
  return { host: { ...host, documentRoot: text(root), serving }, root };
}

/** Undefined for a host that has no mount with a prefix. A part with a `root` has that as its document root. */
export function splitMounts(
  given: Host,
  prover: Prover,
  { movesPrograms = false, withProxies = false }: Splitting = {},
): Mounts | undefined {
  const prefixes = outerPrefixes(given, prover, withProxies);
  const size = prefixes.length * (prefixes.length + given.steps.length);
  if (size === 0 || size > MOST_PAIRS || given.folders) return undefined;
  const host = { ...given, steps: withoutCoveredRefusals(given, prover) };
  const mounted = prefixes.map(under);
  const regions = [...mounted, allOf(mounted.map(not))];
  const guarded = (region: Condition, when: Condition): Condition =>
    prover.simplify(all(allOf(conjuncts(region).filter((test) => !prover.implies(when, test))), when));

  const views = regions.map((region) => {
    const folding = knowing(prover, region);
    const canHold = prover.given(region);
    const steps = host.steps.map((step): Step | undefined =>
      canHold(step.when)
        ? { ...step, when: transformCondition(step.when, folding), actions: [...step.actions] }
        : undefined,
    );
    const own = { ...outcomeWithin(prover, host, folding), steps: steps.flatMap((step) => step ?? []) };
    return { region, steps, outcome: withoutRefusedServing(own, region, prover) };
  });
  const spread = host.steps.map((_, at) => views.filter(({ steps }) => steps[at]).length);
  const firstOwn = host.steps.findIndex((step, at) => isRefusal(step) || spread[at] !== views.length);
  const first = firstOwn < 0 ? host.steps : host.steps.slice(0, firstOwn);
  // One refusal for several parts is shorter than a place in each.
  const isCommon = (step: Step, at: number): boolean => isRefusal(step) && (spread[at] ?? 0) > 1;
  const mayFallBack = !stepsRead(host, isAnyFact("redirectStatus"));

  const parts = views.map(({ region, steps, outcome }) => {
    const own = { ...outcome, steps: steps.slice(first.length).flatMap((step) => step ?? []) };
    const ruled = mayFallBack ? useFallbacks(own, prover) : own;
    const common = new Set(steps.filter((step, at) => step && isCommon(step, at)));
    const served = closeWhenServing(
      { ...ruled, steps: ruled.steps.filter((step) => !common.has(step)) },
      prover,
    );
    // A pass may leave a narrower step in place of one, with the same actions.
    const left = new Map(served.steps.map((step) => [step.actions, step]));
    const kept = steps.map((step, at) =>
      at < first.length || common.has(step) ? step : step && left.get(step.actions),
    );
    const added = <Value>(now: Setting<Value>, before: Setting<Value>): Setting<Value> =>
      now
        .filter((entry) => !before.includes(entry))
        .map((entry) => ({ ...entry, when: guarded(region, entry.when) }));
    return {
      region,
      kept,
      isUnchanged: (at: number): boolean => kept[at] === steps[at],
      host: { ...served, steps: kept.slice(first.length).flatMap((step) => step ?? []) },
      closed: added(served.serving.handler, outcome.serving.handler),
      fallback: added(served.serving.fallback, outcome.serving.fallback),
    };
  });
  const steps = host.steps.flatMap((step, at): Step[] => {
    const copies = parts.flatMap(({ region, kept }) => (kept[at] ? { region, own: kept[at] } : []));
    if (copies.length > 1 && parts.every(({ isUnchanged }) => isUnchanged(at))) return [step];
    return copies.map(({ region, own }) => ({ ...own, when: guarded(region, own.when) }));
  });

  const { serving } = host;
  const canMoveRoot =
    constantOf(host.documentRoot) !== undefined && !hasFact(readByOutcome(host), "documentRoot");
  return {
    first,
    steps,
    mounts: prefixes.map((prefix, at) => {
      const own = parts[at]?.host ?? host;
      const { origin } =
        [...serving.alias, ...serving.handler].find(({ when }) =>
          conjuncts(when).map(prefixOf).includes(prefix),
        ) ?? {};
      return {
        prefix,
        when: under(prefix),
        origin,
        ...(canMoveRoot && (movesPrograms || isNever(programsOfAnyName(own)))
          ? withOwnRoot(own, prefix)
          : { host: own }),
      };
    }),
    rest: parts.at(-1)?.host ?? host,
    whole: {
      ...host,
      steps,
      serving: {
        ...serving,
        handler: [...parts.flatMap(({ closed }) => closed), ...serving.handler],
        fallback: [...parts.flatMap(({ fallback }) => fallback), ...serving.fallback],
      },
    },
  };
}
