import type { Flow, Host } from "../flow.js";
import type { Listener } from "../server.js";
import { fromGlob } from "../../regex/build-pattern.js";
import { matchPattern } from "../../regex/match-pattern.js";
import type { Received } from "./request.js";

const hasName = ({ server }: Host, hostName: string): boolean =>
  server.names.some((name) =>
    Array.isArray(matchPattern(fromGlob(name.toLowerCase(), { matchesSlash: true }), hostName)),
  );

/** The address and port narrow the choice before the name is looked at. Undefined when nothing listens there. */
export function chooseHost({ hosts }: Flow, request: Received): Host | undefined {
  const [first] = hosts;
  // Files that come without their server's config hold wherever they are asked.
  if (hosts.length === 1 && !first?.server.origin) return first;

  for (const address of [request.serverAddress, undefined]) {
    const listenerOf = ({ server }: Host): Listener | undefined =>
      server.listeners.find((one) => one.port === request.connectedPort && one.address === address);
    const listening = hosts.filter(listenerOf);
    const chosen =
      listening.find((host) => hasName(host, request.hostName)) ??
      listening.find((host) => listenerOf(host)?.isDefault) ??
      listening[0];
    if (chosen) return chosen;
  }
  return undefined;
}
