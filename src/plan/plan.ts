import type { Report } from "../diagnostics/diagnostic.js";
import type { Flow, Host } from "../flow/flow.js";
import type { Options } from "../options.js";
import { Prover } from "../prove/prover.js";
import type { Site } from "../site/site.js";
import { planAccess } from "./access.js";
import type { PlanContext } from "./context.js";
import { planSetEnvIf, withEnvironment } from "./environment.js";
import { planHandlers } from "./handlers.js";
import { withMultiViews } from "./multiviews.js";
import { planRedirects, redirectsOfIndexNames } from "./redirects.js";
import { planResponse } from "./response.js";
import { planRewriting } from "./rewriting.js";
import { inMergeOrder } from "./sections.js";
import { addsSlash, planServing, planServingSteps } from "./serving.js";
import { withSlashFirst } from "./slash-first.js";

function planHost(context: PlanContext): Host {
  const access = planAccess(context);
  const redirects = planRedirects(context);
  const rewriting = planRewriting(context, redirects);
  const handler = planHandlers(context, rewriting.effects.handlers, access);
  const serving = planServing(context, handler);
  // Apache's phases, in its order.
  const steps = [
    ...planSetEnvIf(context),
    ...access,
    ...withMultiViews(context, withSlashFirst(context.prover, rewriting.steps, addsSlash(context))),
    ...redirectsOfIndexNames(context, redirects, serving.index),
    ...planServingSteps(context, handler),
  ];
  const response = planResponse(context, rewriting.effects);
  return withEnvironment(context, { documentRoot: context.documentRoot, steps, serving, response });
}

/** Merges the scopes and orders the phases as Apache does. Apache's quirks end here. */
export function plan(site: Site, options: Options, report: Report): Flow {
  const prover = new Prover();
  return {
    hosts: site.hosts.map(({ scopes }) =>
      planHost({ sections: inMergeOrder(scopes), documentRoot: options.root, prover, report }),
    ),
  };
}
