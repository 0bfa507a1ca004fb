import {
  constantOf,
  not,
  rewriteOf,
  type Host,
  type Prover,
  type TargetContext,
} from "../../../src/built-in.js";
import { buildCompression } from "../responses/compression.js";
import { buildDefaultCharset } from "../responses/default-charset.js";
import { buildErrorPages } from "../responses/error-pages.js";
import { buildHeaderChanges, splitAlways } from "../responses/headers.js";
import { guarded } from "../rules/cases.js";
import { planCourse } from "../rules/onward.js";
import { buildPasses } from "../rules/passes.js";
import { buildSteps } from "../rules/steps.js";
import { buildServing } from "../serving/serving.js";
import { Builder } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { SITE_ROOT, type Part, type Parts } from "./parts.js";
import { builderFor, declarations, REFUSE_CLIMBING } from "./route.js";
import { offer } from "./snippets.js";

/** Caddy may cut a path that is made of the visitor's text, or decode it again, and so move it out of its part. */
function refuseStrays(builder: Builder, { when }: Part): Node[] {
  const { steps, serving } = builder.host;
  const rewrites = [...steps.map(rewriteOf), ...serving.fallback.map(({ value }) => value)];
  return rewrites.some((rewrite) => rewrite && constantOf(rewrite.path) === undefined)
    ? [guarded(builder, { when: not(when) }, "stray", () => [directive("error", "404")])]
    : [];
}

/** The inside of a site block in which each alias has a route of its own. Each such route answers every request. */
export function buildMountedBody(
  host: Host,
  { opening, mounts, rest }: Parts,
  context: TargetContext,
  prover: Prover,
  name: string,
): { snippets: Node[]; body: Node[]; errors: Node[] } {
  const top = new Builder({ ...host, steps: opening }, context, prover, name, buildConditional);
  const { snippets } = top;
  const documentRoot = constantOf(host.documentRoot) ?? "";
  const root = directive("root", "*", documentRoot);
  const { first } = splitAlways(top);
  const firstNames = new Set(first.map((change) => change.name.toLowerCase()));
  const compression = buildCompression(top).site;
  const start = [
    ...buildHeaderChanges(top, first, "error", false),
    ...REFUSE_CLIMBING,
    ...buildSteps(top, opening, planCourse(top, opening)),
  ];

  const build = (part: Part, label: string) => {
    const { response } = part.host;
    const headers = response.headers.filter((change) => !firstNames.has(change.name.toLowerCase()));
    const own = { ...part.host, response: { ...response, headers } };
    const builder = builderFor(own, context, prover, `${name}.${label}`);
    const passes = buildPasses(builder);
    const { site, serving } = buildCompression(builder);
    const answer = [
      ...(compression.length > 0 ? [] : [...site, ...serving]),
      ...buildDefaultCharset(builder),
      ...buildServing(builder, false),
    ];
    const rules = [...passes(), ...refuseStrays(builder, part)];
    const errors = part === rest ? buildErrorPages(builder, passes) : [];
    snippets.push(...builder.snippets);
    const nodes = [...rules, ...answer];
    return { builder, nodes, errors };
  };

  const labels = new Set<string>();
  const routes = mounts.flatMap((part) => {
    const stem = `alias${part.prefix.toLowerCase().replace(/[^a-z\d]+/g, "-")}`.replace(/-$/, "");
    const label = labels.has(stem) ? `${stem}--${labels.size}` : stem;
    labels.add(label);
    const { builder, nodes } = build(part, label);
    const inside = [
      ...(part.root === undefined ? [] : [directive("root", "*", part.root)]),
      ...declarations(builder),
      ...nodes,
    ];
    // A builder of its own gives the matcher a name that is the same in every host.
    const namer = new Builder(part.host, context, prover, name, buildConditional);
    const matcher = label.replaceAll("-", "_");
    const route = guarded(namer, { when: part.when }, matcher, () => inside);
    return offer(snippets, `${name}.${label}`, [group([route], part)]);
  });
  const { builder, nodes, errors } = build(rest, "root");
  // An error's page is looked for among the rest, even when the request never got there.
  const hasErrors = errors.length > 0;
  const { variables, maps } = builder;
  const inside = [...(hasErrors ? maps : declarations(builder)), ...nodes];
  const onError = (node: Node): Node =>
    node.kind === "group"
      ? node
      : { ...node, body: [block(["route"], [root, ...maps, ...(node.body ?? [])])] };
  const route = [
    directive("vars", SITE_ROOT, documentRoot),
    ...declarations(top),
    ...(hasErrors ? declarations({ variables, maps: [] }) : []),
    ...start,
    ...routes,
    ...offer(snippets, `${name}.document-root`, [block(["route"], inside)]),
  ];
  return {
    snippets,
    body: [root, ...offer(snippets, `${name}.compress`, compression), block(["route"], route)],
    errors: errors.map(onError),
  };
}
