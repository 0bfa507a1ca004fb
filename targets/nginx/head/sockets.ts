import type { Host, Listener, Server, Span } from "../../../src/plugin.js";
import type { Builder } from "../builder.js";

/** The address and port, as `listen` takes them. */
export function socketOf({ address, port }: Listener): string {
  if (address === undefined || address === "0.0.0.0") return String(port);
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

export const describeSocket = (socket: string): string => (socket.includes(":") ? socket : `port ${socket}`);

export const socketsOf = ({ listeners }: Server): string[] => [...new Set(listeners.map(socketOf))];

export const listenerOn = ({ listeners }: Server, socket: string): Listener | undefined =>
  listeners.find((listener) => socketOf(listener) === socket);

export const serversOn = (hosts: readonly Host[], socket: string): Server[] =>
  hosts.map(({ server }) => server).filter((server) => listenerOn(server, socket));

export function defaultOn(hosts: readonly Host[], socket: string): Server | undefined {
  const servers = serversOn(hosts, socket);
  return servers.find((server) => listenerOn(server, socket)?.isDefault) ?? servers[0];
}

export const spanOf = ({ host, span }: Builder): Span => host.server.origin?.span ?? span;
