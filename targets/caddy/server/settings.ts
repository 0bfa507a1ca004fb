import { movedLog, type Host, type TargetContext } from "../../../src/built-in.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { spanOf, type Claim } from "./addresses.js";
import { siteDiagnostics } from "./diagnostics.js";

const STREAMS: ReadonlyMap<string, string> = new Map([
  ["/dev/stdout", "stdout"],
  ["/proc/self/fd/1", "stdout"],
  ["/dev/stderr", "stderr"],
  ["/proc/self/fd/2", "stderr"],
]);

export function buildLog({ server }: Host, context: TargetContext): Node[] {
  const log = server.accessLogs?.findLast(({ file }) => file !== "/dev/null");
  if (!log) return [];
  const file = movedLog(log.file, "/var/log/caddy");
  if (log.origin) context.report(siteDiagnostics["caddy-log-format"](log.origin.span, file));
  const stream = STREAMS.get(file);
  return [group([block(["log"], [directive("output", ...(stream ? [stream] : ["file", file]))])], log)];
}

export function reportOwnSettings(host: Host, context: TargetContext): void {
  const { tls, errorLog, keepAliveSeconds, keepAliveRequests, longestHeaderBytes } = host.server;
  const stated = {
    ciphers: tls?.ciphers ?? tls?.prefersOwnCiphers,
    "session tickets": tls?.sessionTickets,
    stapling: tls?.staples,
    "one certificate, the first": tls?.certificates[1],
    "depth for client certificates": tls?.clientCertificates?.depth,
    "error log": errorLog,
    "keep-alive limits": keepAliveSeconds === 0 ? 0 : keepAliveRequests,
    "header size": longestHeaderBytes,
  };
  const names = Object.entries(stated).flatMap(([name, setting]) => (setting === undefined ? [] : name));
  if (names.length > 0)
    context.report(siteDiagnostics["caddy-own-settings"](spanOf(host, context), names.join("; ")));
}

/** Caddy's timeouts hold for the whole server, so the most patient host decides. */
function longest(name: string, seconds: readonly (number | undefined)[]): Node[] {
  const most = Math.max(0, ...seconds.map((one) => one ?? 0));
  return most > 0 ? [directive(name, `${most}s`)] : [];
}

/** Caddy refuses plain HTTP on its HTTPS port and the reverse, so such a port gives up its role. */
function buildPortRoles(claims: readonly Claim[]): Node[] {
  const listeners = claims.map(({ listener }) => listener);
  const unused = (port: number): number =>
    listeners.some((one) => one.port === port) ? unused(port + 1) : port;
  const has = (port: number, usesTls: boolean) =>
    listeners.some((one) => one.port === port && one.usesTls === usesTls);
  return [
    ...(has(80, true) ? [directive("http_port", String(unused(8080)))] : []),
    ...(has(443, false) ? [directive("https_port", String(unused(8443)))] : []),
  ];
}

export function buildGlobalOptions(hosts: readonly Host[], claims: readonly Claim[]): Node[] {
  const timeouts = [
    // Caddy's other timeouts limit a whole transfer, while Apache's limits a pause in one.
    ...longest(
      "read_header",
      hosts.map(({ server }) => server.timeoutSeconds),
    ),
    ...longest(
      "idle",
      hosts.map(({ server }) => server.keepAliveSeconds),
    ),
  ];
  // HTTP/3 cannot listen on one address of a port and on all of them.
  const bindsTls = hosts.some(({ server }) =>
    server.listeners.some(({ address, usesTls }) => usesTls && address !== undefined),
  );
  const ofServers = [
    ...(timeouts.length > 0 ? [block(["timeouts"], timeouts)] : []),
    ...(bindsTls ? [directive("protocols", "h1", "h2")] : []),
  ];
  const options = [
    ...(claims.some(({ tls }) => tls)
      ? [
          group([directive("auto_https", "off")], {
            reason: "The certificates are given, and only the sites' own rules redirect.",
          }),
        ]
      : []),
    ...buildPortRoles(claims),
    ...(ofServers.length > 0 ? [block(["servers"], ofServers)] : []),
  ];
  return options.length > 0 ? [block([], options)] : [];
}
