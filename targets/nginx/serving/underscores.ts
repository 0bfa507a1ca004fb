import {
  defaultOn,
  listenerOn,
  readByHost,
  socketsOf,
  withFolders,
  type Host,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { hasProxies } from "./proxy.js";
import { directive, hasDirective, type Node } from "../tree/tree.js";

const needsThem = (host: Host): boolean =>
  withFolders(host).some(
    (part) =>
      hasProxies(part) ||
      readByHost(part).some((read) => read.kind === "requestHeader" && read.name.includes("_")),
  );

const runsScripts = (host: Host): boolean =>
  withFolders(host).some(({ serving }) => serving.handler.some(({ value }) => value.kind === "php"));

/** Unless a header is vouched for, a visitor can send it under its true name, and gains nothing by an underscore. */
const vouchesForHeaders = (host: Host): boolean =>
  host.server.clientAddressFrom !== undefined ||
  withFolders(host).some(({ serving }) => serving.requestHeaders.some(({ name }) => name.includes("-")));

/**
 * Rules and back ends get request headers with underscores, and scripts must not. NGINX asks a port's default server
 * about the headers that come before Host, so that server lets them in for others only where no script could get them.
 */
export function buildUnderscores(builder: Builder, hosts: readonly Host[], built: readonly Node[]): Node[] {
  const { host } = builder;
  const neighbours = socketsOf(host.server)
    .filter((socket) => defaultOn(hosts, socket) === host.server)
    .flatMap((socket) => hosts.filter((other) => listenerOn(other.server, socket)));
  const isOwnNeed = needsThem(host);
  const isForOthers =
    neighbours.some(needsThem) && neighbours.every((other) => needsThem(other) || !runsScripts(other));
  if (!isOwnNeed && !isForOthers) return [];
  const reachesScripts =
    hasDirective(built, ({ words }) => words[0] === "fastcgi_pass") ||
    neighbours.some((other) => !needsThem(other) && runsScripts(other) && vouchesForHeaders(other));
  if (reachesScripts) {
    const cause = [
      ...host.serving.handler.filter(({ value }) => value.kind === "proxy"),
      ...host.steps.filter((step) => needsThem({ ...host, folders: undefined, steps: [step] })),
    ].find(({ origin }) => origin);
    builder.context.report(
      nginxDiagnostics["nginx-underscores-reach-scripts"](cause?.origin?.span ?? builder.span),
    );
  }
  return [directive("underscores_in_headers", "on")];
}
