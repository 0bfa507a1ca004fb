import { defineTarget, startOfInput, type Host, type TargetContext } from "../../src/built-in.js";
import { buildFiles } from "./server/files.js";
import { withoutArgumentSnippets } from "./tree/inline.js";
import { printFile } from "./tree/print.js";
import { buildBodies, withoutImports } from "./server/bodies.js";
import { siteDiagnostics } from "./server/diagnostics.js";
import { describeAssumptions } from "./server/heading.js";
import { buildSites } from "./server/index.js";
import type { Node } from "./tree/tree.js";

function buildSnippet(hosts: readonly Host[], context: TargetContext): Node[] {
  const span = hosts.at(1)?.server.origin?.span ?? startOfInput(context);
  if (hosts.length > 1) {
    context.report(siteDiagnostics["caddy-snippet-many-hosts"](span, hosts.length));
    return [];
  }
  return [...buildBodies(hosts, context).bodies.values()].flatMap(withoutImports);
}

function buildCaddyfile(hosts: readonly Host[], context: TargetContext): Node[] {
  const { globalOptions, shared, configs } = buildSites(hosts, context);
  return [
    ...globalOptions,
    ...shared.map(({ node }) => node),
    ...configs.flatMap(({ snippets, blocks }) => [...snippets, ...blocks]),
    ...configs.flatMap(({ sharedBlocks }) => sharedBlocks),
  ];
}

export const caddy = defineTarget({
  name: "caddy",
  assumes: true,
  runsCgi: true,
  usesPhpPools: true,
  showsStatus: true,
  tlsFacts: ["clientVerdict", "clientSubject", "clientIssuer"],
  emitTree: buildFiles,
  emit({ hosts }, context) {
    const isSnippet = context.options.layout === "snippet";
    const nodes = isSnippet
      ? buildSnippet(hosts, context)
      : withoutArgumentSnippets(buildCaddyfile(hosts, context));
    const heading = [
      `Converted from ${context.inputName} by a2n.`,
      isSnippet
        ? "Put it inside the site's block, in place of that block's own handlers, then run caddy validate."
        : "Save it as /etc/caddy/Caddyfile, run caddy validate on it, then reload.",
      ...describeAssumptions(context, hosts),
    ];
    return printFile(heading, nodes, context.diagnostics, context.sourceMap);
  },
});
