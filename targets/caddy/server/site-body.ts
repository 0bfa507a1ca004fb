import {
  alternatives,
  ALWAYS,
  constantOf,
  equals,
  exactly,
  fact,
  hasErrorPass,
  lookupsAreIdle,
  matches,
  needsWalk,
  not,
  onlyRedirects,
  rewriteOf,
  text,
  variable,
  withFullPasses,
  type Host,
  type Prover,
  type TargetContext,
} from "../../../src/built-in.js";
import { Builder, newScope, NEXT } from "../tree/builder.js";
import { guarded } from "../rules/cases.js";
import { buildCompression } from "../responses/compression.js";
import { WEB_TYPES } from "../responses/content-type.js";
import { buildDefaultCharset } from "../responses/default-charset.js";
import { withinReach } from "../rules/doubts.js";
import { buildErrorPages, needsLastPath } from "../responses/error-pages.js";
import { buildHeaderChanges, splitAlways } from "../responses/headers.js";
import { findsFolderByName, SPELL_HOST_NAME } from "../rules/host-name.js";
import { buildClosed, buildLookups, stepsOf, walkSteps } from "../serving/lookups.js";
import { nativeText } from "../rules/native-terms.js";
import { buildServing } from "../serving/serving.js";
import { buildSteps, needsAnotherPass } from "../rules/steps.js";
import { block, directive, group, raw, type Node } from "../tree/tree.js";
import { buildValue, mark } from "../rules/values.js";
import { buildConditional } from "../rules/conditions.js";

/** As many as Apache allows. */
const MOST_PASSES = 10;

/** Apache refuses a path that climbs above the root, where Caddy would take it for the path without the dots. */
const REFUSE_CLIMBING = [
  directive("@climbs", "expression", raw('{path}.startsWith("/../")')),
  directive("error", "@climbs", "400"),
];

/** A rewrite never starts a route again, so the passes are written out one after the other. */
function buildPasses(builder: Builder): () => Node[] {
  const { host, prover } = builder;
  const rewrites = host.steps.flatMap((step) => rewriteOf(step) ?? []);
  const looksUpAgain = builder.walks || !lookupsAreIdle(host, prover);
  const count = rewrites.some(needsAnotherPass) ? MOST_PASSES : looksUpAgain ? 3 : 1;
  const isAgain = equals(variable(NEXT), text("again"));
  const lookups = (): Node[] => buildLookups(builder, looksUpAgain ? "again" : undefined);
  const names = host.serving.index.flatMap((entry) => entry.value);
  const fallbacks = host.serving.fallback.flatMap((entry) =>
    entry.value?.then === "lookup" ? [constantOf(entry.value.path) ?? ""] : [],
  );
  const lookedUp = matches(
    fact("fileName"),
    alternatives([...names, ...fallbacks].map((name) => exactly(name.replace(/.*\//, "")))),
  );
  const pass = [
    ...(count > 1 || rewrites.length > 0 ? [mark(builder, NEXT, "")] : []),
    ...buildSteps(builder, [...(builder.walks ? walkSteps(builder) : []), ...stepsOf(builder)]),
    guarded(builder, { when: rewrites.some(needsAnotherPass) ? not(isAgain) : ALWAYS }, "settled", lookups),
    ...(looksUpAgain ? [] : buildClosed(builder, lookedUp, true)),
  ];
  if (count === 1 && !hasErrorPass(host)) return () => pass;
  const name = `${builder.name}_rules`;
  builder.snippets.push(group([block([`(${name})`], pass)], { reason: "One pass through the rules." }));
  const run = [directive("import", name)];
  // Current Caddy joins neighbours that have the same matcher, and would test it only once. So two take turns.
  const turn = (pass: number): string => (pass % 2 === 0 ? "@again" : "@once_more");
  const further = [
    directive(turn(0), "vars", builder.variableName(NEXT), "again"),
    directive(turn(1), "not", "vars", builder.variableName(NEXT), "", "serve"),
    ...Array.from({ length: count - 1 }, (_, pass) => block(["route", turn(pass)], run)),
    directive("error", turn(count - 1), "500"),
  ];
  return () => [
    block(["route"], run),
    ...(count > 1
      ? [group(further, { reason: "Apache runs the rules again for a rewritten path or an index page." })]
      : []),
  ];
}

const unsetVariables = ({ variables }: Builder): Node[] => {
  const unset = [...variables].map((variable) => directive(variable, ""));
  return unset.length > 0 ? [block(["vars"], unset)] : [];
};

function buildRedirects(builder: Builder): Node[] {
  const answer = [
    ...buildHeaderChanges(builder, splitAlways(builder).first, "error", false),
    ...(builder.host.assumptions ? [] : REFUSE_CLIMBING),
    ...buildSteps(builder, builder.host.steps),
  ];
  const route = [...unsetVariables(builder), ...builder.maps, ...answer];
  const count = (node: Node): number =>
    node.kind === "group" ? node.nodes.reduce((sum, inner) => sum + count(inner), 0) : 1;
  return count(group(route)) === 1 ? route : [block(["route"], route)];
}

/** The inside of a site block, and the snippets that must stand before it. */
export function buildSiteBody(
  given: Host,
  context: TargetContext,
  prover: Prover,
  name: string,
): { snippets: Node[]; body: Node[] } {
  const settled = withinReach(given, context, prover);
  const walks = needsWalk(prover, settled);
  // The walk is made once in a pass, so a rewritten path needs a pass of its own.
  const host = walks ? { ...settled, steps: withFullPasses(settled.steps) } : settled;
  const builder = new Builder(host, context, prover, name, buildConditional);
  if (onlyRedirects(host)) return { body: buildRedirects(builder), snippets: builder.snippets };
  builder.walks = walks;
  builder.notesPath = needsLastPath(builder);
  const passes = buildPasses(builder);
  const scope = newScope();
  const root = directive("root", "*", buildValue(builder, nativeText(builder, host.documentRoot), scope));
  const isFixed = constantOf(host.documentRoot) !== undefined;
  const always = buildHeaderChanges(builder, splitAlways(builder).first, "error", false);
  const compression = buildCompression(builder);
  const charset = buildDefaultCharset(builder);
  const serving = buildServing(builder, false);
  const errors = buildErrorPages(builder, passes);
  const route = [
    ...unsetVariables(builder),
    ...builder.maps,
    ...(findsFolderByName(host) ? [SPELL_HOST_NAME] : []),
    ...(isFixed ? [] : [...scope.before, root]),
    ...always,
    ...REFUSE_CLIMBING,
    ...passes(),
    ...compression.serving,
    ...charset,
    WEB_TYPES,
    ...serving,
  ];
  return {
    snippets: builder.snippets,
    body: [...(isFixed ? [root] : []), ...compression.site, block(["route"], route), ...errors],
  };
}
