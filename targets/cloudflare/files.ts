import {
  Prover,
  type Flow,
  type Instruction,
  type Options,
  type OutputTree,
  type TargetContext,
} from "../../src/built-in.js";
import { BEYOND_A_WORKER } from "./diagnostics.js";
import { findEdge } from "./find-edge.js";
import { buildPages, type Output } from "./pages/index.js";
import { placeLines, reportStaying } from "./placements.js";
import { buildRules, printRules, printTerraform } from "./rules/index.js";
import { buildWorker } from "./worker/index.js";

export function buildOutput({ hosts }: Flow, context: TargetContext): Output {
  const { format, plan } = context.options;
  const prover = new Prover();
  if (format === "pages") return buildPages(hosts, context, prover);

  const edges = hosts.map((host) => findEdge(host, prover));
  reportStaying(edges, context);
  if (format === "worker") {
    const { source, moved } = buildWorker(edges, context);
    return {
      files: [{ path: "worker.js", content: source, hosts }],
      placements: placeLines(edges, moved, BEYOND_A_WORKER),
    };
  }
  const { document, moved } = buildRules(edges, context, prover);
  return {
    files: [
      format === "rules"
        ? { path: "rules.json", content: printRules(document), hosts }
        : { path: "cloudflare.tf", content: printTerraform(document), hosts },
    ],
    placements: placeLines(edges, moved, `It does not fit the rules of the ${plan} plan.`),
  };
}

const KEEP_APACHE = {
  text: "Keep Apache running with its whole config: it answers whatever the edge does not.",
};
const COMPARE = {
  text: "Ask for a few of the moved URLs through Cloudflare and at the origin, and compare.",
};

const STEPS: Readonly<Record<Options["format"], Record<"switchOver" | "rollBack", readonly Instruction[]>>> =
  {
    rules: {
      switchOver: [
        KEEP_APACHE,
        {
          text: "Save the rules that each phase has now. A PUT replaces them all, so add those you keep to rules.json.",
        },
        {
          text: "Create the lists in rules.json, then PUT each ruleset to its phase, as a2n's docs/cloudflare.md shows.",
        },
        COMPARE,
      ],
      rollBack: [
        { text: "PUT the saved rules back, and delete the lists. Apache's config is as you left it." },
      ],
    },
    terraform: {
      switchOver: [
        KEEP_APACHE,
        {
          text: "A phase has one ruleset. Where the zone has rules already, import that ruleset and merge them in.",
        },
        { text: "Read the plan, then apply it.", command: "terraform init && terraform apply" },
        COMPARE,
      ],
      rollBack: [
        { text: "Take a2n's rules out of cloudflare.tf and apply again. Apache's config is as you left it." },
      ],
    },
    worker: {
      switchOver: [
        KEEP_APACHE,
        {
          text: "Deploy the Worker on a route, with your site's name in place of example.com.",
          command:
            "npx wrangler deploy worker.js --name a2n --compatibility-date 2026-04-01 --route 'example.com/*'",
        },
        COMPARE,
      ],
      rollBack: [{ text: "Remove the Worker's route. Apache's config is as you left it." }],
    },
    pages: {
      switchOver: [
        {
          text: "Copy the site's public files to a folder. Leave out .htaccess, scripts and all that Apache guarded.",
        },
        { text: "Add _redirects and _headers to that folder, and deploy it." },
        {
          text: "Try the preview address, then point the site's name at it. No line that stays will act there.",
        },
      ],
      rollBack: [{ text: "Point the site's name back at Apache, whose config is as you left it." }],
    },
  };

export const buildFiles = (flow: Flow, context: TargetContext): OutputTree => ({
  ...buildOutput(flow, context),
  ...STEPS[context.options.format],
});
