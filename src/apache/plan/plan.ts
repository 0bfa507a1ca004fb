import type { Report } from "../../diagnostics/diagnostic.js";
import { Assumptions } from "../../flow/assumptions.js";
import type { SiteFiles } from "../load/site-files.js";
import { siteDisk } from "./site-disk.js";
import { all, NEVER } from "../../flow/condition.js";
import type { Flow, Host } from "../../flow/flow.js";
import { constantOf } from "../../flow/text.js";
import type { Options } from "../../target/options.js";
import { proversForHosts } from "../../flow/prove/prover.js";
import { withoutUndecided } from "../../flow/reduce/settle-doubts.js";
import type { HostConfig, Scope, Site } from "../site/site.js";
import { planAccess, reportUngranted } from "./access.js";
import { withAliasedNames } from "./serving/aliased-names.js";
import { configFromOptions } from "./config-from-options.js";
import type { PlanContext } from "./context.js";
import { reportEncodedCaptures } from "./rules/encoded-captures.js";
import { withEnvironment } from "./environment/environment.js";
import { planSetEnvIf } from "./environment/set-env-if.js";
import { planHandlers } from "./serving/handlers.js";
import { inMergeOrder } from "./sections/merge-order.js";
import { notProxied, urlSpace } from "./sections/mounts.js";
import { withMultiViews } from "./serving/multiviews.js";
import { NO_SERVING, upToSureRedirect, withEarlyRedirects, withoutServing } from "./only-redirects.js";
import { withOwnName } from "./own-name.js";
import { reportOwnRequests } from "./own-requests/report.js";
import { planRedirects, redirectsOfIndexNames } from "./redirects.js";
import { planResponse, shownOnRedirects } from "./response/response.js";
import { sortedOut } from "./rules/redirect-order.js";
import { planRewriting } from "./rules/rewriting.js";
import { RuleEffects } from "./rules/rule-effects.js";
import { planServerPhase, rewritesOfIndexName } from "./rules/server-phase.js";
import { addsSlash, planServing, planServingSteps } from "./serving/serving.js";
import { withSlashFirst } from "./serving/slash-first.js";
import { splitTree } from "./sections/split-tree.js";

function planHost(base: PlanContext, scopes: readonly Scope[], config: HostConfig): Host {
  const { prover, assumptions } = base;
  const effects = new RuleEffects();
  const serverPhase = planServerPhase(base, scopes, effects);
  const space = urlSpace(prover, config, serverPhase.isMapped);
  const context = { ...base, sections: inMergeOrder(prover, scopes, space.mounts, serverPhase.askedPath) };
  const ofServer = { ...context, sections: context.sections.filter(({ isServer }) => isServer) };
  const ofFolders = { ...context, sections: context.sections.filter(({ isServer }) => !isServer) };

  const unproxied = notProxied(space.mounts);
  const serverRedirects = planRedirects(ofServer).map((step) => ({
    ...step,
    when: all(unproxied, serverPhase.isMapped(step.when), step.when),
  }));
  const { server, documentRoot, proxying } = config;
  const serverSteps = [...planSetEnvIf(ofServer), ...serverPhase.steps, ...serverRedirects];
  const redirecting = upToSureRedirect(serverSteps, server, prover);
  if (redirecting) {
    const serving = { ...NO_SERVING, alias: space.aliases };
    const response = planResponse(context, effects);
    const host = { server, documentRoot, proxying, steps: redirecting, serving, response, assumptions };
    reportEncodedCaptures(context, serverPhase.steps);
    const named = withOwnName(host, config, () => NEVER);
    return withoutServing(withAliasedNames(withEnvironment(context, named), space.mounts));
  }
  const access = planAccess(context);
  reportUngranted(context, space.mounts, access, config.server.origin);
  const redirects = planRedirects(ofFolders);
  const rewriting = withSlashFirst(
    context,
    planRewriting(context, redirects, effects),
    addsSlash(context),
    shownOnRedirects(context, effects),
  );
  const { rules, once } = sortedOut(rewriting, redirects);
  const handler = [...space.handlers, ...planHandlers(context, effects.handlers, access, space.programs)];
  const serving = {
    ...planServing(context, handler, [...access, ...once]),
    alias: space.aliases,
    environment: serverPhase.environment,
  };
  // Apache's phases, in its order.
  const steps = [
    ...withEarlyRedirects(serverSteps, server, prover),
    ...planSetEnvIf(ofFolders),
    ...access,
    ...withMultiViews(context, rewriting),
    ...redirectsOfIndexNames(context, [...serverRedirects, ...redirects], serving.index),
    ...rewritesOfIndexName(context, serverPhase, serving.index),
    ...planServingSteps(context, handler),
  ];
  const host = {
    server,
    documentRoot,
    proxying,
    steps,
    serving,
    response: planResponse(context, effects),
    assumptions,
  };
  reportEncodedCaptures(context, [...serverPhase.steps, ...rules]);
  reportOwnRequests(context, host, { access, redirects: [...serverRedirects, ...redirects], rules });
  const named = withOwnName(host, config, () => all(unproxied, addsSlash(context)));
  return withAliasedNames(withEnvironment(context, named), space.mounts);
}

const canEnd = (scope: Scope): boolean =>
  (scope.settings.rewrite?.rules ?? []).some(({ flags }) => flags.end) || scope.children.some(canEnd);

interface Planning {
  readonly splitsFolders?: boolean;
  /** Given when assumptions may be made, which these files can then withdraw. */
  readonly siteFiles?: SiteFiles | undefined;
}

/** Merges the scopes and orders the phases as Apache does. Apache's quirks end here. */
export function plan(
  site: Site,
  options: Options,
  report: Report,
  { splitsFolders = false, siteFiles }: Planning = {},
): Flow {
  const nextProver = proversForHosts();
  const hosts = site.hosts.map(({ scopes: whole, config = configFromOptions(options) }): Host => {
    const assumptions = siteFiles && new Assumptions(siteDisk(config, siteFiles));
    const planScopes = (scopes: readonly Scope[]): Host => {
      const prover = nextProver();
      const documentRoot = constantOf(config.documentRoot);
      const host = planHost(
        {
          sections: [],
          documentRoot,
          php: options.php,
          cgi: options.cgi,
          canEnd: scopes.some(canEnd),
          assumptions,
          prover,
          report,
        },
        scopes,
        config,
      );
      return withoutUndecided(host, prover, report);
    };
    const [top, ...parts] = splitsFolders ? splitTree(whole, config) : [];
    if (!top || parts.length === 0) return planScopes(whole);
    return {
      ...planScopes(top.scopes),
      folders: parts.map(({ folder, scopes }) => ({ folder, host: planScopes(scopes) })),
    };
  });
  return { hosts };
}
