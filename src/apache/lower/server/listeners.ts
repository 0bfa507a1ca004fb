import type { Listener } from "../../../flow/server.js";
import { type Address, EVERY_IPV4 } from "./addresses.js";

export type Endpoint = Omit<Listener, "usesTls">;

interface Socket extends Address {
  readonly port: number;
}

export const endpointKey = (ip: string | undefined, port: number): string => `${ip ?? "*"} ${String(port)}`;

const receives = (socket: Address, ip: string | undefined): boolean =>
  ip === undefined ||
  socket.ip === undefined ||
  socket.ip === ip ||
  (socket.ip === EVERY_IPV4 && !ip.includes(":"));

/** Adds the sockets that a part of a config takes for granted: those that its hosts name. */
export function withAssumedListens(listens: readonly Address[], named: readonly Address[]): Address[] {
  const isHeard = ({ ip, port }: Address): boolean =>
    listens.some((socket) => socket.port === port && receives(socket, ip));
  const all = [...listens, ...named.filter((address) => address.port !== undefined && !isHeard(address))];
  return all.length > 0
    ? all
    : (named.length > 0 ? named : [{ ip: undefined }]).map(({ ip }) => ({ ip, port: 80 }));
}

function distinctSockets(listens: readonly Address[]): Socket[] {
  const sockets = new Map(listens.map(({ ip, port = 80 }) => [endpointKey(ip, port), { ip, port }]));
  return [...sockets.values()].filter(
    ({ ip, port }) => ip !== EVERY_IPV4 || !sockets.has(endpointKey(undefined, port)),
  );
}

/** Of the hosts that fit a connection, Apache looks only at those that name it most closely. */
const vagueness = ({ ip, port }: Address): number =>
  Number(ip === undefined) * 2 + Number(port === undefined);

/** Shares the server's sockets out among its virtual hosts. The main server gets those that none takes. */
export function assignEndpoints(
  listens: readonly Address[],
  hosts: readonly (readonly Address[])[],
): { readonly ofHosts: readonly Endpoint[][]; readonly ofMain: readonly Endpoint[] } {
  const sockets = distinctSockets(listens);
  const claims = hosts.map((addresses) =>
    addresses.flatMap((wanted) =>
      sockets
        .filter((socket) => (wanted.port ?? socket.port) === socket.port && receives(socket, wanted.ip))
        .map(({ ip, port }) => ({ address: wanted.ip ?? ip, port, rank: vagueness(wanted) })),
    ),
  );
  const best = new Map<string, number>();
  for (const { address, port, rank } of claims.flat()) {
    const key = endpointKey(address, port);
    best.set(key, Math.min(rank, best.get(key) ?? rank));
  }
  const taken = new Set<string>();
  const ofHosts = claims.map((claimed) => {
    const endpoints = new Map<string, Endpoint>();
    for (const { address, port, rank } of claimed) {
      const key = endpointKey(address, port);
      if (rank !== best.get(key) || endpoints.has(key)) continue;
      endpoints.set(key, { address, port, isDefault: !taken.has(key) });
      taken.add(key);
    }
    return [...endpoints.values()];
  });
  const ofMain = sockets
    .filter(({ ip, port }) => !taken.has(endpointKey(ip, port)))
    .map(({ ip, port }) => ({ address: ip, port, isDefault: true }));
  return { ofHosts, ofMain };
}
