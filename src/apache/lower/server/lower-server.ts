import type { Report, Span } from "../../../diagnostics/diagnostic.js";
import { constantOf, text, type Text } from "../../../flow/text.js";
import type { ServerConfig } from "../../load/config-tree.js";
import type { Directive } from "../../parse/syntax-tree.js";
import type { HostConfig, Scope, VirtualHost } from "../../site/site.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { userFolderAliases } from "../modules/userdir.js";
import { openPlace, originOf, type Place, type Run } from "../place.js";
import { asStockRule, serverStockScopes } from "../stock-scopes.js";
import { AccessFiles } from "./access-files.js";
import { AccessLogs } from "./access-logs.js";
import { EVERY_IPV4, readAddress } from "./addresses.js";
import { describeServer } from "./describe-server.js";
import { emptyHost, inheritedValues, type Lineage } from "./host-draft.js";
import { assignEndpoints, type Endpoint, endpointKey, withAssumedListens } from "./listeners.js";
import { withoutTrailingSlash } from "./paths.js";
import { proxyingOf } from "./proxying.js";
import { readAhead } from "./read-ahead.js";

const DEFAULT_DOCUMENT_ROOT = "/var/www/html";

function lowerHost(
  directives: readonly Directive[],
  span: Span,
  run: Run,
  report: Report,
  main?: Place,
): Place {
  const context = main ? "virtualHost" : "server";
  const place = openPlace({ kind: "server" }, span, { run, report, context, host: emptyHost(), outer: main });
  readAhead(directives, place);
  run.lowerDirectives(directives, place);
  return place;
}

function shareSockets({ host, report }: Place, server: ServerConfig): ReturnType<typeof assignEndpoints> {
  const addresses = host.virtualHosts.map(({ args }) =>
    args
      .flatMap((argument) => readAddress(argument, report) ?? [])
      .map(({ ip, port }) => ({ ip: ip === EVERY_IPV4 ? undefined : ip, port })),
  );
  if (server.isWhole && host.listens.length > 0) return assignEndpoints(host.listens, addresses);
  if (server.isWhole) report(lowerDiagnostics["listen-missing"](server.span));
  return assignEndpoints(withAssumedListens(host.listens, addresses.flat()), addresses);
}

/** A host's sections are lowered as its children, and stand beside it in the Site. */
function flatten({ scope }: Place): Scope[] {
  const isIdle = ({ selector, settings, children }: Scope): boolean =>
    selector.kind === "proxy" && Object.keys(settings).length + children.length === 0;
  return [{ ...scope, children: [] }, ...scope.children.filter((section) => !isIdle(section))];
}

function reportScriptFolders(lineage: Lineage, documentRoot: Text, report: Report): void {
  for (const { path, span } of lineage.flatMap(({ scriptFolders }) => scriptFolders)) {
    if (withoutTrailingSlash(path) === constantOf(documentRoot)) continue;
    const remedy = "Scripts are looked for in the document root. Make that the folder that holds them.";
    report(
      lowerDiagnostics["directive-untranslated"](span, "A FastCGI path other than the document root", remedy),
    );
  }
}

function reportMixedTls(configs: readonly HostConfig[], report: Report): void {
  const usesTlsAt = new Map<string, boolean>();
  for (const { server } of configs) {
    for (const { address, port, usesTls, isDefault } of server.listeners) {
      const key = endpointKey(address, port);
      if (isDefault) usesTlsAt.set(key, usesTls);
      if (usesTlsAt.get(key) !== usesTls && server.origin)
        report(lowerDiagnostics["tls-mixed"](server.origin.span, port));
    }
  }
}

/** Lowers every directive of a server. The function that it returns gives the hosts, once `afterwards` is done. */
export function lowerServer(server: ServerConfig, run: Run, report: Report): () => VirtualHost[] {
  const main = lowerHost(server.directives, server.span, run, report);
  const { ofHosts, ofMain } = shareSockets(main, server);
  const accessFiles = new AccessFiles(server);
  const accessLogs = new AccessLogs(report);

  function assembleHost(place: Place, endpoints: readonly Endpoint[], origin = place.scope.origin) {
    const lineage = place === main ? [main.host] : [main.host, place.host];
    const values = inheritedValues(lineage);
    const documentRoot = values.virtualRoot ?? text(values.documentRoot ?? DEFAULT_DOCUMENT_ROOT);
    // Unlike its proxy rules, a host's aliases come before the main server's.
    const aliases = [
      ...lineage.flatMap((host) => host.aliases.located).reverse(),
      ...lineage.toReversed().flatMap((host) => host.aliases.plain),
      ...userFolderAliases(values),
    ];
    reportScriptFolders(lineage, documentRoot, report);
    const files = accessFiles.placesFor(
      [documentRoot, ...aliases.map(({ value }) => value.to)],
      lineage,
      place,
    );
    const config: HostConfig = {
      server: { ...describeServer(lineage, endpoints, report), accessLogs: accessLogs.of(lineage), origin },
      documentRoot,
      aliases,
      isNamedHttps: values.isNamedHttps && !values.tlsEngine?.value,
      ...proxyingOf([...lineage, ...files.map(({ host }) => host)], report),
    };
    return { place, files, config };
  }

  const hosts = main.host.virtualHosts.flatMap((section, index) => {
    const endpoints = ofHosts[index] ?? [];
    if (endpoints.length > 0) {
      return assembleHost(
        lowerHost(section.children ?? [], section.span, run, report, main),
        endpoints,
        originOf(section),
      );
    }
    report(lowerDiagnostics["host-unreachable"](section.span));
    return [];
  });
  if (ofMain.length > 0) hosts.push(assembleHost(main, ofMain));
  reportMixedTls(
    hosts.map(({ config }) => config),
    report,
  );

  return () => {
    const ofServer = server.isWhole ? flatten(main).map(asStockRule) : flatten(main);
    const shared = [...serverStockScopes(server.isWhole), ...ofServer];
    return hosts.map(({ place, files, config }) => ({
      scopes: [...shared, ...(place === main ? [] : flatten(place)), ...files.map(({ scope }) => scope)],
      config,
    }));
  };
}
