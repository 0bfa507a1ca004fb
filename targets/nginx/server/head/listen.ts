import { defaultOn, describeSocket, listenerOn, socketsOf, type Host } from "../../../../src/built-in.js";
import type { Builder } from "../../tree/builder.js";
import { directive, type Node } from "../../tree/tree.js";
import { headDiagnostics } from "./diagnostics.js";
import { spanOf } from "./span.js";

/** Since 1.25.1, which calls `listen … http2` deprecated. */
function knowsHttp2Directive(version = "1.22"): boolean {
  const [, minor = 0, patch = 0] = version.split(".").map(Number);
  return minor > 25 || (minor === 25 && patch >= 1);
}

/** `ssl` and `http2` belong to the socket, so every host on it says the same. */
export function buildListen(builder: Builder, hosts: readonly Host[]): Node[] {
  const { server } = builder.host;
  // A lone site from .htaccess files joins a server that may already have a default.
  const ownsPorts = hosts.length > 1 || server.origin !== undefined;
  const sockets = socketsOf(server);
  const hasDirective = knowsHttp2Directive(builder.context.options.nginxVersion);
  const speaksHttp2 = (socket: string): boolean =>
    listenerOn(defaultOn(hosts, socket) ?? server, socket)?.usesTls === true &&
    hosts.some((other) => other.server.speaksHttp2 && listenerOn(other.server, socket));
  const listens = sockets.flatMap((socket) => {
    const own = listenerOn(server, socket);
    const first = defaultOn(hosts, socket) ?? server;
    const usesTls = listenerOn(first, socket)?.usesTls === true;
    if (usesTls !== own?.usesTls) {
      builder.context.report(
        headDiagnostics["nginx-port-mixes-tls"](spanOf(builder), describeSocket(socket), usesTls),
      );
    }
    const listen = (address: string, isDefault: boolean): Node =>
      directive(
        "listen",
        address,
        ...(usesTls ? ["ssl"] : []),
        ...(!hasDirective && speaksHttp2(socket) ? ["http2"] : []),
        ...(isDefault ? ["default_server"] : []),
      );
    const isDefault = ownsPorts && own?.isDefault === true && first === server;
    // To Apache a bare port is both IPv4 and IPv6, and to NGINX only IPv4.
    const twin = `[::]:${socket}`;
    const hasTwin =
      builder.context.options.ipv6 !== false &&
      server.listeners.some(({ address, port }) => address === undefined && String(port) === socket) &&
      !hosts.some((other) => listenerOn(other.server, twin));
    return [listen(socket, isDefault), ...(hasTwin ? [listen(twin, isDefault)] : [])];
  });
  return hasDirective && sockets.some(speaksHttp2) ? [...listens, directive("http2", "on")] : listens;
}
