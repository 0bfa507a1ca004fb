import type { Host } from "../flow/flow.js";
import type { Listener } from "../flow/server.js";
import { defaultOn, listenerOn, socketsOf } from "../flow/sockets.js";
import type { TrialPort } from "./target.js";

/** Where a trial runs. Only root can make it, and a reboot clears it. */
export const TRIAL_FOLDER = "/run/a2n-trial";

export const TRIAL_HEADING = "For a trial beside Apache, on other ports. Do not install this file.";

interface Socket {
  readonly socket: string;
  readonly listener: Listener;
}

/** The main HTTP socket, the main HTTPS socket, then the rest. */
function socketsInOrder(hosts: readonly Host[]): Socket[] {
  const sockets = [...new Set(hosts.flatMap(({ server }) => socketsOf(server)))]
    .flatMap((socket) => {
      const server = defaultOn(hosts, socket);
      const listener = server && listenerOn(server, socket);
      return listener ? [{ socket, listener }] : [];
    })
    .sort((a, b) => a.listener.port - b.listener.port || a.socket.length - b.socket.length);
  const main = [false, true].flatMap((tls) => sockets.find(({ listener }) => listener.usesTls === tls) ?? []);
  return [...new Set([...main, ...sockets])];
}

/**
 * Gives each of Apache's sockets a port of its own: those of `listen` in order, then free ones. `config` is the
 * new config's text, whose back ends have ports too.
 */
export function planTrialPorts(
  hosts: readonly Host[],
  listen: readonly string[],
  config: string,
): { ports: TrialPort[]; unused: string[] } {
  const sockets = socketsInOrder(hosts);
  const taken = new Set(sockets.map(({ listener }) => listener.port));
  const wishes = listen.map((written) => {
    const [, address = "127.0.0.1", port] = /^(?:(.*):)?(\d+)$/.exec(written) ?? [];
    return { written, address: address === "*" ? "0.0.0.0" : address, port: Number(port) };
  });
  const granted = sockets.map((_, at) => {
    const wish = wishes[at];
    if (!wish || taken.has(wish.port)) return undefined;
    taken.add(wish.port);
    return wish;
  });
  function claim(port: number): number {
    if (taken.has(port) || config.includes(`:${port}`)) return claim(port + 1);
    taken.add(port);
    return port;
  }
  return {
    ports: sockets.map(({ socket, listener: { usesTls } }, at) => ({
      socket,
      usesTls,
      address: (wishes[at] ?? wishes[0])?.address ?? "127.0.0.1",
      port: granted[at]?.port ?? claim(usesTls ? 8443 : 8080),
    })),
    unused: wishes.filter((wish) => !granted.includes(wish)).map(({ written }) => written),
  };
}

/** The port that a trial's port stands for. */
export const realPortOf = ({ socket }: TrialPort): number => Number(socket.replace(/.*:/, ""));
