import {
  hasFact,
  hasPrograms,
  isAlways,
  needsWalk,
  onlyRedirects,
  readByCondition,
  readByHost,
  readByText,
  rewriteOf,
  valueKey,
  withFullPasses,
  type Host,
} from "../../../src/built-in.js";
import { hasExceptions, locateAddresses, openToAll } from "../serving/addresses.js";
import { buildLocationSettings } from "../serving/location-settings.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { forPrograms } from "../serving/cgi.js";
import { buildCharset } from "../responses/content.js";
import { buildErrorPages, keepErrorStatus } from "../responses/error-pages.js";
import { findErrorScripts, stopErrorLoops, withoutRecursion } from "../responses/error-scripts.js";
import { buildExpires } from "../responses/expires.js";
import { catchFolderMethods, folderMethodSteps, uses405 } from "../serving/folder-methods.js";
import { buildFolders, type ServerParts } from "./folders.js";
import { locateMounts, mountsOf } from "./mounts.js";
import { buildHead } from "./head/index.js";
import { withOneRefusal } from "../serving/hidden-names.js";
import { buildLocations } from "../serving/locations.js";
import { rewritesGoingOn } from "../rules/going-on.js";
import { proofAgainstLineBreaks } from "../rules/line-breaks.js";
import { locateLogins, userParameters } from "../rules/logins.js";
import { withLongHeaders } from "../responses/long-headers.js";
import { withShortValues } from "../tree/long-values.js";
import { typeTable } from "../responses/media-types.js";
import { NativeTerms } from "../rules/native-terms.js";
import { passClosing, passMarks, passOpening } from "../rules/pass-frame.js";
import { scriptParameters } from "../serving/php.js";
import { hasProxies, proxySettings } from "../serving/proxy.js";
import { hostParameters, redirectsWithPort, refuseOtherHost, stayingOnSite } from "../rules/request-host.js";
import { buildResponseHeaders } from "../responses/response-headers.js";
import { baseOf, buildRoutes } from "../serving/routes.js";
import { StepBuilder } from "../rules/steps.js";
import { directive, group, hasDirective, isRead, read, set, value, type Node } from "../tree/tree.js";
import { buildUnderscores } from "../serving/underscores.js";
import { afterSteps, buildValue } from "../rules/values.js";

function inherited(locationSetting: LocationSetting): Node[] {
  const base = baseOf(locationSetting);
  return base && valueKey(base.value) !== valueKey(locationSetting.stock ?? [])
    ? [group(base.value, base)]
    : [];
}

function buildParts(given: Builder, hosts?: readonly Host[]): ServerParts {
  const mounts = hosts && mountsOf(given);
  const builder = mounts ? given.forMount(mounts.whole) : given;
  const { host, prover } = builder;
  const terms = new NativeTerms(builder);
  terms.walks = needsWalk(prover, host);
  const logins = locateLogins(builder, terms);
  terms.hasGates = logins.steps.some(({ actions }) => actions.at(-1)?.kind === "authenticate");
  const addresses = locateAddresses(builder, logins.steps, !mounts && !builder.server);
  const rules = addresses.steps;
  const { errorPages, lifetime, headers: changes, charset } = host.response;
  const afterProxy = [
    ...lifetime,
    ...changes,
    ...host.serving.requestHeaders,
    ...errorPages.flatMap(({ page }) => page),
  ];
  terms.keepsPath =
    hasProxies(host) &&
    hasFact([...afterProxy.flatMap(({ when }) => readByCondition(when)), ...readByText(charset)], "path");
  const reads = readByHost(host);
  const marks = passMarks(reads);

  const mounted = mounts && locateMounts(builder, mounts, logins.locationSetting, hosts);
  const locationSettings = mounted?.settings ?? [
    ...buildLocationSettings(builder),
    addresses.locationSetting,
    logins.locationSetting,
  ];
  const routes = mounted?.routes ?? buildRoutes(builder, locationSettings);
  const headers = buildResponseHeaders(builder, terms);
  const response = [
    group(headers.nodes),
    ...buildExpires(builder, terms),
    ...buildCharset(builder, terms),
    group(buildErrorPages(builder, terms)),
  ];
  const scripts = routes.filter(({ handler }) => handler.kind === "php");
  const scriptRoutes = scripts.length;
  const { watched: errorScripts, tellsStatus } = findErrorScripts(builder, routes);
  const opening: Node[] = [];
  const siteRoot =
    mounted?.movesRoot && scriptRoutes > 0
      ? [
          directive(
            "fastcgi_param",
            "DOCUMENT_ROOT",
            buildValue(builder, host.documentRoot, afterSteps(builder)),
          ),
        ]
      : [];
  const forPhp =
    scriptRoutes > 0
      ? [
          ...scriptParameters(
            builder,
            terms,
            [
              hostParameters(builder, opening),
              userParameters(
                builder,
                terms,
                logins,
                scripts.flatMap(({ settings }) => settings),
                opening,
              ),
            ],
            tellsStatus,
          ),
          ...headers.hidden.map((name) => directive("fastcgi_hide_header", name)),
          ...siteRoot,
        ]
      : [];
  const parameters = hasPrograms(host) ? forPrograms(builder, forPhp) : forPhp;
  const proxying = hasProxies(host) ? proxySettings(builder, terms, headers.hidden) : [];
  const watchesStatus = errorScripts.size > 0;
  const isShared = (scriptRoutes > 1 || watchesStatus || mounted !== undefined) && !builder.server;
  const locations = mounted
    ? { nodes: mounted.locations(), dispatch: [] }
    : buildLocations(builder, routes, isShared ? [] : parameters, errorScripts);

  // A rewrite can go straight to a location only if nothing at the end of the steps has a say in serving.
  const goesStraight = builder.late.length + locations.dispatch.length === 0 && !terms.keepsPath;
  const answersAll =
    rules.some((step) => isAlways(step.when) && step.actions.at(-1)?.kind === "redirect") &&
    !rules.some(rewriteOf);
  const servesFiles = !answersAll && routes.some(({ handler }) => handler.kind === "file");
  const hasIndexScripts = servesFiles && scriptRoutes > 0;
  const steps = [
    ...(goesStraight ? rules : withFullPasses(rules)),
    ...(hasIndexScripts && uses405(host) ? folderMethodSteps(builder, rules, goesStraight) : []),
  ];
  const onSite = steps.map((step) => stayingOnSite(builder, step));
  const stepBuilder = new StepBuilder(builder, terms, marks, rewritesGoingOn(builder, terms, onSite));
  const routing = stepBuilder.build(onSite);
  const dispatch = stepBuilder.build(locations.dispatch);
  const ownErrors = [
    ...(hasIndexScripts && !uses405(host)
      ? catchFolderMethods(
          builder,
          rules,
          (lookups) => stepBuilder.build(lookups),
          goesStraight,
          !watchesStatus && !hasProxies(host),
        )
      : []),
    ...(watchesStatus ? [directive("recursive_error_pages", "on")] : []),
  ];
  const late = group(builder.late);
  const pass = [
    ...(watchesStatus ? [stopErrorLoops(builder)] : []),
    group(opening),
    ...refuseOtherHost(steps),
    ...passOpening(builder, steps, routing, marks, terms.walks),
    ...(terms.keepsPath ? [set("own_path", read("uri"))] : []),
    ...(routing.length > 0 ? [late] : []),
    ...routing,
    late,
    ...keepErrorStatus(builder),
    ...passClosing(builder, marks),
    ...dispatch,
  ];

  if (hasExceptions(addresses.locationSetting))
    builder.helpers.splice(0, Infinity, ...builder.helpers.map(openToAll));
  if (watchesStatus) builder.helpers.splice(0, Infinity, ...builder.helpers.map(withoutRecursion));

  const assigned = (name: string): boolean =>
    hasDirective([...pass, ...builder.helpers], ({ words }) => words[0] === "set" && isRead(words[1], name));
  const unset = marks.rewritten && !assigned("rewritten") ? [set("rewritten", value(""))] : [];
  const readsUnset =
    hasFact(reads, "lookup", "redirectStatus") ||
    terms.hasGates ||
    watchesStatus ||
    reads.some(({ kind }) => kind === "variable");
  // The site's root stands apart, so that hosts can share the rest.
  const common = parameters.slice(0, parameters.length - siteRoot.length);
  const shared = isShared
    ? [group(common, { reason: "What every script location below passes on." }), ...siteRoot]
    : [];
  return {
    settings: locationSettings.flatMap((locationSetting) =>
      locationSetting.isForFiles && !servesFiles ? [] : inherited(locationSetting),
    ),
    response: [
      ...response,
      group(ownErrors),
      ...(answersAll ? [] : redirectsWithPort(builder, pass, proxying)),
      ...shared,
      group(proxying),
    ],
    pass: [...(builder.server ? [] : unset), ...pass],
    hasRules: hasDirective(pass, () => true),
    locations: answersAll ? [] : locations.nodes,
    readsUnset,
  };
}

/** A snippet leaves out where it listens and where its files are. */
function buildInside(builder: Builder, hosts: readonly Host[]): Node[] {
  const { host } = builder;
  const terms = new NativeTerms(builder);
  const root = (): Node =>
    directive("root", buildValue(builder, terms.text(host.documentRoot), afterSteps(builder)));
  const serves = !onlyRedirects(host);
  const head = builder.hasMaps ? [...buildHead(builder, terms, hosts), ...(serves ? [root()] : [])] : [];
  if (host.folders) {
    const folders = buildFolders(builder, buildParts);
    return [
      group([...head, ...typeTable(builder), ...buildUnderscores(builder, hosts, folders)]),
      ...folders,
    ];
  }
  const { settings, response, pass, locations, readsUnset } = buildParts(builder, hosts);
  return [
    group([
      ...head,
      ...(serves ? settings : []),
      ...(readsUnset ? [directive("uninitialized_variable_warn", "off")] : []),
      ...buildUnderscores(builder, hosts, [...locations, ...builder.helpers]),
    ]),
    ...response,
    ...pass,
    ...locations,
    ...builder.helpers,
  ];
}

/** The inside of a server block. */
export const buildServer = (builder: Builder, hosts: readonly Host[]): Node[] =>
  withShortValues(
    builder,
    withLongHeaders(
      builder,
      withOneRefusal(builder, proofAgainstLineBreaks(builder, buildInside(builder, hosts))),
    ),
  );
