import type { Host } from "../../flow/flow.js";

const hasWildcard = ({ server }: Host): boolean => server.names.some((name) => /[*?]/.test(name));

/** Whether the order of two hosts could decide which gets a request. */
const compete = (a: Host, b: Host): boolean =>
  a.server.listeners.some(({ port }) => b.server.listeners.some((other) => other.port === port)) &&
  ((hasWildcard(a) && hasWildcard(b)) || a.server.names.some((name) => b.server.names.includes(name)));

/** Hosts with the same main name make one site, unless joining it would move a host ahead of a rival. */
export function groupHosts(hosts: readonly Host[]): Host[][] {
  const mainName = (host: Host | undefined) => host?.server.names[0]?.toLowerCase();
  const groups: Host[][] = [];
  for (const host of hosts) {
    const at = groups.findLastIndex(([first]) => mainName(first) === mainName(host));
    const group = groups[at];
    if (group && !groups.slice(at + 1).some((later) => later.some((other) => compete(host, other))))
      group.push(host);
    else groups.push([host]);
  }
  return groups;
}
