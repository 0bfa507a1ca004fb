import { needsWalk, type Host, type Prover, type TargetContext } from "../../../src/built-in.js";
import { needsLastPath } from "../responses/error-pages.js";
import { buildConditional } from "../rules/conditions.js";
import { Builder } from "../tree/builder.js";
import { block, directive, raw, type Node } from "../tree/tree.js";

/* What the route of a whole site and that of a part have in common. */

/** Apache refuses a path that climbs above the root, where Caddy would take it for the path without the dots. */
export const REFUSE_CLIMBING: readonly Node[] = [
  directive("@climbs", "expression", raw('{path}.startsWith("/../")')),
  directive("error", "@climbs", "400"),
];

export function builderFor(host: Host, context: TargetContext, prover: Prover, name: string): Builder {
  const builder = new Builder(host, context, prover, name, buildConditional);
  builder.walks = needsWalk(prover, host);
  builder.notesPath = needsLastPath(builder);
  return builder;
}

/** What must come first in a route, once all the rest of it has been built. */
export function declarations({ variables, maps }: Pick<Builder, "variables" | "maps">): Node[] {
  const unset = [...variables].map((variable) => directive(variable, ""));
  return [
    ...(unset.length > 1 ? [block(["vars"], unset)] : unset.map(({ words }) => directive("vars", ...words))),
    ...maps,
  ];
}
