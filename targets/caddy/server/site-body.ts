import {
  constantOf,
  needsWalk,
  onlyRedirects,
  variable,
  withFullPasses,
  type Host,
  type Prover,
  type TargetContext,
} from "../../../src/built-in.js";
import { Builder, newScope } from "../tree/builder.js";
import { buildCompression } from "../responses/compression.js";
import { buildDefaultCharset } from "../responses/default-charset.js";
import { withinReach } from "../rules/doubts.js";
import { buildErrorPages, needsLastPath } from "../responses/error-pages.js";
import { buildHeaderChanges, splitAlways } from "../responses/headers.js";
import { findsFolderByName, SPELL_HOST_NAME } from "../rules/host-name.js";
import { nativeText } from "../rules/native-terms.js";
import { buildServing } from "../serving/serving.js";
import { buildPasses } from "../rules/passes.js";
import { buildSteps } from "../rules/steps.js";
import { block, directive, group, raw, type Node } from "../tree/tree.js";
import { buildValue } from "../rules/values.js";
import { buildConditional } from "../rules/conditions.js";

/** Apache refuses a path that climbs above the root, where Caddy would take it for the path without the dots. */
const REFUSE_CLIMBING = [
  directive("@climbs", "expression", raw('{path}.startsWith("/../")')),
  directive("error", "@climbs", "400"),
];

const unsetVariables = ({ variables }: Builder): Node[] => {
  const unset = [...variables].map((variable) => directive(variable, ""));
  return unset.length > 1 ? [block(["vars"], unset)] : unset.map(({ words }) => directive("vars", ...words));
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
    ...serving,
  ];
  return {
    snippets: builder.snippets,
    body: [...(isFixed ? [root] : []), ...compression.site, block(["route"], route), ...errors],
  };
}
