import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Host } from "../../flow/flow.js";
import type { TargetContext, TargetSite } from "../target.js";

/** One file of a server's config, not yet printed. */
export interface Draft<Node> {
  readonly path: string;
  readonly heading: readonly string[];
  readonly nodes: readonly Node[];
  readonly diagnostics?: readonly Diagnostic[];
  readonly hosts?: readonly Host[];
}

type About = Omit<Draft<never>, "path" | "nodes">;

export const aboutSite = (context: TargetContext, site: TargetSite, assumed: readonly string[]): About => ({
  heading: [`${site.name}, converted from ${context.inputName} by a2n.`, ...assumed],
  diagnostics: context.diagnostics.filter(site.owns),
  hosts: site.hosts,
});

/** The main file takes the warnings that belong to no site. */
export const aboutServer = (context: TargetContext, sites: readonly TargetSite[]): About => ({
  heading: [`Converted from ${context.inputName} by a2n.`, "report.html has the steps to switch over."],
  diagnostics: context.diagnostics.filter((diagnostic) => !sites.some(({ owns }) => owns(diagnostic))),
});
