import {
  constantOf,
  onlyRedirects,
  type Host,
  type Prover,
  type TargetContext,
} from "../../../src/built-in.js";
import { newScope, type Builder } from "../tree/builder.js";
import { buildCompression } from "../responses/compression.js";
import { buildDefaultCharset } from "../responses/default-charset.js";
import { withinReach } from "../rules/doubts.js";
import { buildErrorPages } from "../responses/error-pages.js";
import { buildHeaderChanges, splitAlways } from "../responses/headers.js";
import { findsFolderByName, SPELL_HOST_NAME } from "../rules/host-name.js";
import { nativeText } from "../rules/native-terms.js";
import { buildServing } from "../serving/serving.js";
import { buildPasses } from "../rules/passes.js";
import { buildSteps } from "../rules/steps.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { buildValue } from "../rules/values.js";
import { buildMountedBody } from "./mounted-body.js";
import { planParts, withoutProxiedAliases } from "./parts.js";
import { builderFor, declarations, REFUSE_CLIMBING } from "./route.js";
import { offer } from "./snippets.js";

function buildRedirects(builder: Builder): Node[] {
  const answer = [
    ...buildHeaderChanges(builder, splitAlways(builder).first, "error", false),
    ...(builder.host.assumptions ? [] : REFUSE_CLIMBING),
    ...buildSteps(builder, builder.host.steps),
  ];
  const route = [...declarations(builder), ...answer];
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
): { snippets: Node[]; body: Node[]; errors: Node[] } {
  const settled = withoutProxiedAliases(withinReach(given, context, prover), prover);
  const parts = onlyRedirects(settled) ? undefined : planParts(settled, prover);
  if (parts) return buildMountedBody(settled, parts, context, prover, name);
  const builder = builderFor(settled, context, prover, name);
  const { host, snippets } = builder;
  if (onlyRedirects(host)) return { body: buildRedirects(builder), snippets, errors: [] };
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
    ...declarations(builder),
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
    snippets,
    body: [
      ...(isFixed ? [root] : []),
      ...offer(snippets, `${name}.compress`, compression.site),
      block(["route"], route),
    ],
    errors,
  };
}
