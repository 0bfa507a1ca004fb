import type { Host } from "./flow.js";
import type { Listener, Server } from "./server.js";

/** The port, after the address if there is one. */
function socketOf({ address, port }: Listener): string {
  if (address === undefined || address === "0.0.0.0") return String(port);
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

export const describeSocket = (socket: string): string => (socket.includes(":") ? socket : `port ${socket}`);

export const socketsOf = ({ listeners }: Server): string[] => [...new Set(listeners.map(socketOf))];

export const listenerOn = ({ listeners }: Server, socket: string): Listener | undefined =>
  listeners.find((listener) => socketOf(listener) === socket);

export function defaultOn(hosts: readonly Host[], socket: string): Server | undefined {
  const servers = hosts.map(({ server }) => server).filter((server) => listenerOn(server, socket));
  return servers.find((server) => listenerOn(server, socket)?.isDefault) ?? servers[0];
}
