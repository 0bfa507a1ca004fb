import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  areStable,
  constantOf,
  fact,
  hasFact,
  isFact,
  isAlways,
  isProgram,
  isStable,
  knowingPaths,
  matches,
  not,
  possibleValues,
  readByCondition,
  readByHost,
  readByStep,
  readByText,
  regex,
  requiredNames,
  rewriteOf,
  splitMounts,
  testsOnly,
  text,
  transformHost,
  withinRegion,
  type Case,
  type Condition,
  type Handler,
  type Host,
  type Language,
  type MountedPart,
  type Prover,
  type Step,
} from "../../../src/built-in.js";
import { native } from "../tree/builder.js";

/* A route cannot jump, so a host is written in parts only if no request moves from one part to another. */

/** The variable that holds the host's document root, since a part may have a root of its own. */
export const SITE_ROOT = "site_root";

/** Each step of the opening is weighed against every rewrite of the host. */
const MOST_OPENING = 20;

/** Its prefix is empty for the paths in no alias. */
export type Part = MountedPart;

export interface Parts {
  /** Run once, before a part is chosen. */
  readonly opening: readonly Step[];
  readonly mounts: readonly Part[];
  readonly rest: Part;
}

const mayHold = (prover: Prover, when: Condition, paths: Language): boolean =>
  prover.canHold(when, knowingPaths(paths));

/** Every path that the host's steps and serving may give a request for which `asked` holds. */
function laterPaths({ steps, serving }: Host, asked: Condition, prover: Prover): Language[] {
  const rewrites = [
    ...steps.map((step) => ({ when: step.when, value: rewriteOf(step) })),
    ...serving.fallback,
  ];
  const folder = all(asked, matches(fact("path"), regex("/$")));
  return [
    ...rewrites.flatMap(({ when, value }) =>
      value ? [possibleValues(prover, value.path, all(asked, when))] : [],
    ),
    ...[...new Set(serving.index.flatMap(({ value }) => value))].map((name) =>
      possibleValues(prover, text(name.startsWith("/") ? [] : fact("path"), name), folder),
    ),
  ];
}

const errorPaths = ({ response }: Host, prover: Prover): Language[] =>
  response.errorPages
    .flatMap(({ page }) => page)
    .flatMap(({ when, value }) => (value.kind === "page" ? [possibleValues(prover, value.path, when)] : []));

/** How many steps at the start act on a request's first path alone, such as a redirect to HTTPS. */
function countOpening(host: Host, prover: Prover): number {
  const notesRewrites = hasFact(readByHost(host), "redirectStatus", "lookup");
  const actsOnce = (step: Step, at: number): boolean => {
    const [action, ...more] = step.actions;
    if (more.length > 0 || readByStep(step).some(({ kind }) => kind === "variable")) return false;
    if (action?.kind === "redirect" && isStable(step.when)) return true;
    if (action?.kind !== "redirect" && (action?.kind !== "rewrite" || notesRewrites)) return false;
    if (!testsOnly(step.when, "path", "hostName", "scheme")) return false;
    if (at >= MOST_OPENING) return false;
    const own = host.steps.slice(0, at + 1).flatMap((earlier) => {
      const path = rewriteOf(earlier)?.path;
      return path ? [possibleValues(prover, path, earlier.when)] : [];
    });
    const later = [...laterPaths(host, not(step.when), prover), ...errorPaths(host, prover), ...own];
    return !later.some((paths) => mayHold(prover, step.when, paths));
  };
  const count = host.steps.findIndex((step, at) => !actsOnce(step, at));
  return count < 0 ? host.steps.length : count;
}

/** The host without the aliases whose paths all go to a back end. */
export function withoutProxiedAliases(host: Host, prover: Prover): Host {
  const { handler, alias } = host.serving;
  const firstLocal = handler.findIndex(({ value }) => value.kind !== "proxy");
  if (firstLocal === 0) return host;
  const proxied = anyOf((firstLocal < 0 ? handler : handler.slice(0, firstLocal)).map(({ when }) => when));
  const kept = alias.filter(({ when, value }) => !value || !prover.implies(when, proxied));
  return { ...host, serving: { ...host.serving, alias: kept } };
}

/** The search for a program starts at the folder that its case names, and goes only so deep. */
function withProgramsIn({ when, host }: Part): Host {
  const handler = host.serving.handler.flatMap((entry): Case<Handler>[] => {
    if (!isProgram(entry.value) || requiredNames(entry.when).length > 0) return [entry];
    const own = { ...entry, when: all(when, entry.when) };
    return isAlways(entry.when) ? [own, { when: ALWAYS, value: { kind: "closed" } }] : [own];
  });
  return { ...host, serving: { ...host.serving, handler } };
}

/** An alias is written once for all hosts, so what one of them lacks on disk must not shorten it. */
function forAnyHost(host: Host): Host {
  const { assumptions: own } = host;
  if (!own) return host;
  const disk = { ...own.disk, hasExtension: () => true };
  return { ...host, assumptions: own.withDisk(disk) };
}

/** `handle_errors` is for the whole site, so what it does must not go by the path. */
function hasCommonErrors({ response }: Host): boolean {
  const always = response.headers.filter((change) => change.always);
  return (
    response.errorPages.every(({ page }) => page.every(({ when }) => isStable(when))) &&
    always.every(
      (change) =>
        areStable([
          ...readByCondition(change.when),
          ...("value" in change ? readByText(change.value) : []),
        ]) &&
        response.headers.every(
          (other) => other.name.toLowerCase() !== change.name.toLowerCase() || isStable(other.when),
        ),
    )
  );
}

/** Undefined for a host that must stay in one piece. */
export function planParts(given: Host, prover: Prover): Parts | undefined {
  const { documentRoot, serving } = given;
  if (!given.assumptions || serving.alias.length === 1) return undefined;
  if (constantOf(documentRoot) === undefined || !hasCommonErrors(given)) return undefined;
  const count = countOpening(given, prover);
  const siteRoot = native(`vars.${SITE_ROOT}`);
  const rooted = transformHost(given, {
    part: (part) => (isFact([part], "documentRoot") ? documentRoot : undefined),
  });
  const environment = [{ name: "DOCUMENT_ROOT", value: siteRoot }, ...rooted.serving.environment];
  const host = { ...rooted, steps: rooted.steps.slice(count), serving: { ...rooted.serving, environment } };
  const split = splitMounts(host, prover, { movesPrograms: true });
  if (!split) return undefined;

  const complete = (part: Part): Part => {
    const whole = withinRegion(
      { ...part.host, steps: [...split.first, ...part.host.steps] },
      part.when,
      prover,
    );
    return { ...part, host: whole };
  };
  const mounts = split.mounts
    .map(complete)
    .map((part) => ({ ...part, host: forAnyHost(part.root ? withProgramsIn(part) : part.host) }));
  const rest = complete({ prefix: "", when: allOf(mounts.map(({ when }) => not(when))), host: split.rest });
  const leaves = ({ when }: Part, results: readonly Language[]): boolean =>
    results.some((paths) => mayHold(prover, not(when), paths));
  const moves =
    [...mounts, rest].some((part) => leaves(part, laterPaths(part.host, part.when, prover))) ||
    leaves(rest, errorPaths(host, prover));
  return moves ? undefined : { opening: given.steps.slice(0, count), mounts, rest };
}
