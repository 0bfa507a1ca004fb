import {
  all,
  commentLines,
  coversName,
  equals,
  fact,
  foldTest,
  isHost,
  isNameTest,
  isNever,
  isRefusal,
  namesInPath,
  namesOf,
  placeOf,
  startOfInput,
  text,
  transformCondition,
  transformHost,
  type Condition,
  type HeaderChange,
  type Host,
  type Origin,
  type OutputFile,
  type Placement,
  type Prover,
  type TargetContext,
} from "../../../src/built-in.js";
import { cloudflareDiagnostics, STAY_REASONS } from "../diagnostics.js";
import type { Edge } from "../edge.js";
import { findEdge } from "../find-edge.js";
import { printHeaders } from "./headers.js";
import { printRedirects, type Tell } from "./redirects.js";

export interface Output {
  readonly files: readonly OutputFile[];
  readonly placements: readonly Placement[];
}

const NO_SUCH_SETTING = "Neither _redirects nor _headers can say it.";

/** The host that --server-name names, or else the first; of a pair, the one with HTTPS. */
function chooseHost(hosts: readonly Host[], { options, report }: TargetContext): Host | undefined {
  const wanted =
    options.serverNames[0]?.toLowerCase() ?? hosts.flatMap(({ server }) => namesOf(server))[0] ?? "";
  const named = hosts.filter(({ server }) => namesOf(server).some((name) => coversName(name, wanted)));
  const chosen =
    named.find(({ server }) => server.listeners.some(({ usesTls }) => usesTls)) ?? named[0] ?? hosts[0];
  for (const { server } of hosts.filter((host) => host !== chosen)) {
    const name = chosen?.server.names[0] ?? "the default one";
    if (server.origin) report(cloudflareDiagnostics["cloudflare-pages-one-site"](server.origin.span, name));
  }
  return chosen;
}

/** With no scripts, a file's name ends the path. What Apache refuses by itself, such as .htaccess, is not uploaded. */
function asHosted(host: Host): Host {
  const steps = host.steps.filter((step) => step.origin !== undefined || !isRefusal(step));
  const handler = host.serving.handler.filter(
    ({ origin, value }) => origin !== undefined || value.kind !== "closed",
  );
  return transformHost(
    { ...host, steps, serving: { ...host.serving, handler } },
    { test: (test) => (isNameTest(test) ? namesInPath(test, "last") : undefined) },
  );
}

/** Decides the tests of what is the same for every request to the hosted site. */
function settle(when: Condition, isHttps: boolean, hostName: string | undefined): Condition {
  return transformCondition(when, {
    part(part) {
      if (isHost([part])) return hostName === undefined ? undefined : text(hostName);
      if (!isHttps || part.kind !== "fact") return undefined;
      return part.name === "scheme" ? text("https") : part.name === "port" ? text("443") : undefined;
    },
    test(test) {
      const folded = foldTest(test.kind === "matches" ? { ...test, binds: undefined } : test);
      // A match that succeeds must stay, for its captures.
      return test.kind === "matches" && test.binds !== undefined && folded && !isNever(folded)
        ? undefined
        : folded;
    },
  });
}

const lifetimeHeaders = ({ lifetimes }: Edge): HeaderChange[] =>
  lifetimes.map(({ when, seconds, origin }) => ({
    kind: "set",
    name: "Cache-Control",
    value: text(`max-age=${seconds}`),
    always: false,
    when,
    origin,
  }));

/** The lines that shape an answer without being a step. */
const settingsOf = ({ serving, response }: Host): (Origin | undefined)[] =>
  [
    ...response.headers,
    ...response.lifetime.filter(({ value }) => value !== null),
    ...response.errorPages.flatMap(({ page }) => page),
    ...response.forcedType,
    ...response.substitutions,
    ...serving.alias,
    ...serving.fallback,
    ...serving.handler,
    ...serving.listing.filter(({ value }) => value !== null),
    ...serving.index.filter(({ value }) => value[0] !== "index.html"),
  ].map(({ origin }) => origin);

export function buildPages(hosts: readonly Host[], context: TargetContext, prover: Prover): Output {
  const { report, options, inputName } = context;
  const host = chooseHost(hosts, context);
  if (!host) return { files: [], placements: [] };
  const edge = findEdge(asHosted(host), prover);
  const placements: Placement[] = [];
  const told = new Set<string>();
  const leftOut = new Set<string>();

  function leave(origin: Origin | undefined, reason: string, guard?: string): void {
    if (!origin || leftOut.has(placeOf(origin.span))) return;
    const { span } = origin;
    leftOut.add(placeOf(span));
    placements.push({ span, outcome: "stays", reason });
    report(
      guard === undefined
        ? cloudflareDiagnostics["cloudflare-pages-left-out"](span, reason)
        : cloudflareDiagnostics["cloudflare-pages-unprotected"](span, guard),
    );
  }
  const tell: Tell = (origin, isWritten, problem) => {
    if (origin) told.add(placeOf(origin.span));
    if (origin && isWritten) placements.push({ span: origin.span, outcome: "moved" });
    if (problem !== undefined) leave(origin, problem);
  };

  for (const { actions, origin } of host.steps) {
    if (actions.some(({ kind }) => kind === "authenticate"))
      leave(origin, NO_SUCH_SETTING, "ask for a login");
    else if (actions.some((action) => action.kind === "refuse" && action.status >= 400))
      leave(origin, NO_SUCH_SETTING, "refuse a request");
  }
  for (const { origin, value } of host.serving.handler)
    if (value.kind === "closed") leave(origin, NO_SUCH_SETTING, "refuse a request");
  for (const { origin, action } of edge.answers)
    if (action.kind === "refuse" && action.status >= 400) leave(origin, NO_SUCH_SETTING, "refuse a request");
  // A header that cannot move in front of an origin may still be said where there is none.
  const headerOrigins = new Set(host.response.headers.map(({ origin }) => origin));
  for (const { origin, reason } of edge.staying)
    if (!headerOrigins.has(origin)) leave(origin, STAY_REASONS[reason]);

  const isHttp = equals(fact("scheme"), text("http"));
  const upgrade = edge.answers.find(
    ({ when, action }) =>
      action.kind === "redirect" &&
      prover.canHold(all(when, isHttp)) &&
      isNever(settle(when, true, undefined)),
  );
  if (upgrade)
    report(cloudflareDiagnostics["cloudflare-pages-https"](upgrade.origin?.span ?? startOfInput(context)));
  const [name, ...otherNames] = options.serverNames;
  const hostName =
    otherNames.length === 0 && name !== undefined && !/^\.|\*/.test(name) ? name.toLowerCase() : undefined;
  const settled = <Item extends { when: Condition; origin?: Origin | undefined }>(
    items: readonly Item[],
  ): Item[] =>
    items.flatMap((item) => {
      const when = settle(item.when, upgrade !== undefined, hostName);
      if (!isNever(when)) return [{ ...item, when }];
      if (item.origin) told.add(placeOf(item.origin.span));
      return [];
    });

  const redirects = printRedirects(settled([...edge.answers, ...edge.rewrites]), prover, tell);
  const headers = printHeaders(
    settled([...lifetimeHeaders(edge), ...edge.host.response.headers]),
    prover,
    tell,
  );
  for (const { origin, isPartial } of edge.answers)
    if (isPartial) leave(origin, "Only Apache could decide some of its requests.");
  const acting = host.steps.filter(({ actions }) => actions.some(({ kind }) => kind !== "set"));
  for (const origin of [...acting.map((step) => step.origin), ...settingsOf(host)])
    if (origin && !told.has(placeOf(origin.span))) leave(origin, NO_SUCH_SETTING);

  const heading = commentLines([
    `Converted from ${inputName} by a2n.`,
    "Put it at the top of the folder that you deploy. Every file there is public:",
    "leave out .htaccess, scripts and whatever Apache refused or kept behind a login.",
  ]);
  const file = (path: string, lines: readonly string[]) => ({
    path,
    content: `${[...heading, ...lines].join("\n")}\n`,
    hosts: [host],
  });
  return { files: [file("_redirects", redirects), file("_headers", headers)], placements };
}
