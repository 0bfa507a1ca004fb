import { namesOf, type Host } from "../../../src/built-in.js";
import type { Needs } from "./needs.js";
import { block, comment, ifAll, quote } from "./syntax.js";

const listenersOn = ({ server }: Host, port: number) => server.listeners.filter((one) => one.port === port);
const portsOf = (hosts: readonly Host[]): number[] => [
  ...new Set(hosts.flatMap(({ server }) => server.listeners.map(({ port }) => port))),
];

/** Where hosts differ by the origin's address, which the edge does not know, the choice is the origin's. */
const isDecidable = (hosts: readonly Host[], port: number): boolean =>
  new Set(hosts.flatMap((host) => listenersOn(host, port).map(({ address }) => address))).size === 1;

/** Files that come without their server's config hold wherever they are asked. */
export const needsChoice = (hosts: readonly Host[]): boolean =>
  hosts.length > 1 || hosts[0]?.server.origin !== undefined;

export function reachableHosts(hosts: readonly Host[]): readonly Host[] {
  if (!needsChoice(hosts)) return hosts;
  const ports = portsOf(hosts).filter((port) => isDecidable(hosts, port));
  return hosts.filter((host) => ports.some((port) => listenersOn(host, port).length > 0));
}

function printNameTest(name: string, subject: string): string {
  if (!/[*?]/.test(name)) return `${subject} === ${quote(name)}`;
  const source = name.replace(/[^\w-]/g, (sign) =>
    sign === "*"
      ? ".*"
      : sign === "?"
        ? "."
        : sign === "."
          ? "\\."
          : `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `/^${source}$/.test(${subject})`;
}

/** The body of a function that picks a host as Apache does: by port, then by the first name that matches. */
export function printChoice(
  hosts: readonly Host[],
  functionOf: (host: Host) => string | undefined,
  needs: Needs,
): string[] {
  const handOver = (host: Host | undefined): string => {
    const name = host && functionOf(host);
    return name === undefined ? "return undefined;" : `return ${name}(visit);`;
  };
  return portsOf(hosts).flatMap((port) => {
    if (!isDecidable(hosts, port)) return [comment(`On port ${port} the origin's address picks the host.`)];
    const listening = hosts.filter((host) => listenersOn(host, port).length > 0);
    const fallback =
      listening.find((host) => listenersOn(host, port).some(({ isDefault }) => isDefault)) ?? listening[0];
    const named = (listening.length > 1 ? listening : []).flatMap((host) => {
      const tests = namesOf(host.server).map((name) => printNameTest(name, needs.field("hostName")));
      return tests.length > 0 ? ifAll([tests.join(" || ")], [handOver(host)]) : [];
    });
    return block(`if (${needs.field("port")} === "${port}")`, [...named, handOver(fallback)]);
  });
}
