import {
  coversName,
  defaultOn,
  describeSocket,
  listenerOn,
  namesCanOverlap,
  namesOf,
  socketsOf,
  startOfInput,
  type Host,
  type Listener,
  type Span,
  type TargetContext,
  type Tls,
} from "../../../src/built-in.js";
import { siteDiagnostics } from "./diagnostics.js";

/** Names that no site address can express, which the catch-all block tells apart. */
export interface Guest {
  readonly host: Host;
  readonly names: readonly string[];
}

/** One site block's share of one socket. */
export interface Claim {
  /** Undefined for a catch-all block that is there only for its guests. */
  readonly owner: Host | undefined;
  /** The host with whose blocks it is printed. */
  readonly home: Host;
  readonly listener: Listener;
  readonly tls: Tls | undefined;
  /** None for the catch-all. */
  readonly names: readonly string[];
  readonly guests: readonly Guest[];
  /** Whether it may not share a block with another claim. */
  readonly standsAlone: boolean;
}

export const spanOf = ({ server }: Host, context: TargetContext): Span =>
  server.origin?.span ?? startOfInput(context);

const isExact = (name: string): boolean => /^[\w-]+(?:\.[\w-]+)*$/.test(name);
export const isFirstLabelWildcard = (name: string): boolean =>
  name.startsWith("*.") && isExact(name.slice(2));

/** Caddy's socket for every address takes both IPv4 and IPv6. */
function withDualStack(host: Host): Host {
  const listeners = host.server.listeners.map((listener) =>
    listener.address === "::" || listener.address === "0.0.0.0"
      ? { ...listener, address: undefined }
      : listener,
  );
  return { ...host, server: { ...host.server, listeners } };
}

/** Apache takes the first host that matches and Caddy the closest, so a name that Apache never reaches must go. */
function reachableNames(host: Host, earlier: readonly string[], context: TargetContext): string[] {
  return namesOf(host.server).filter((name) => {
    const taker = earlier.find((other) => other === name || (/[*?]/.test(other) && coversName(other, name)));
    if (taker !== undefined)
      context.report(siteDiagnostics["caddy-name-shadowed"](spanOf(host, context), name, taker));
    return taker === undefined;
  });
}

function claimsOn(
  listener: Listener,
  hosts: readonly Host[],
  fallback: Host | undefined,
  context: TargetContext,
): Claim[] {
  const tlsOf = ({ server }: Host) =>
    listener.usesTls ? (server.tls ?? fallback?.server.tls ?? { certificates: [] }) : undefined;
  const claim = (host: Host, names: readonly string[], standsAlone = false): Claim => ({
    owner: host,
    home: host,
    listener,
    tls: tlsOf(host),
    names,
    guests: [],
    standsAlone,
  });
  const taken: string[] = [];
  const named = hosts.map((host) => {
    const earlier = [...taken];
    const names = reachableNames(host, earlier, context);
    taken.push(...names);
    return { host, earlier, names };
  });
  // A wildcard in an address stands for one label, while Apache's crosses dots.
  const loose = named
    .map(({ host, names }) => ({ host, names: names.filter((name) => !isExact(name)) }))
    .filter(({ names }) => names.length > 0);
  const foreign = loose.flatMap(({ host, names }) => (host === fallback ? [] : names));
  const isContested = (name: string) => foreign.some((other) => namesCanOverlap(name, other));
  const guests = loose.filter(({ host, names }) => host !== fallback || names.some(isContested));

  const claims = named.flatMap(({ host, earlier, names }) => {
    if (host === fallback && !names.some(isContested)) return [];
    const rivals = (name: string) =>
      earlier.filter((other) => !isFirstLabelWildcard(other) && namesCanOverlap(name, other));
    const wildcards = names.filter((name) => isFirstLabelWildcard(name) && rivals(name).every(isExact));
    // Caddy orders blocks by their longest name, which would carry a wildcard ahead of an earlier host's name.
    const apart = wildcards.filter((name) => rivals(name).length > 0);
    const together = [...names.filter(isExact), ...wildcards.filter((name) => !apart.includes(name))];
    return [
      ...(together.length > 0 ? [claim(host, together)] : []),
      ...apart.map((name) => claim(host, [name], true)),
    ];
  });
  const home = fallback ?? guests[0]?.host;
  return home ? [...claims, { ...claim(home, [], guests.length > 0), owner: fallback, guests }] : claims;
}

/** Shares each socket out among site blocks, so that every name reaches the host that Apache gives it to. */
export function planClaims(hosts: readonly Host[], context: TargetContext): Claim[] {
  const originals = new Map(hosts.map((host) => [withDualStack(host), host]));
  const all = [...originals.keys()];
  return [...new Set(all.flatMap(({ server }) => socketsOf(server)))].flatMap((socket) => {
    const first = defaultOn(all, socket);
    const listener = first && listenerOn(first, socket);
    if (!listener) return [];
    const present = [...originals].filter(([{ server }]) => listenerOn(server, socket));
    for (const [host] of present) {
      if (listenerOn(host.server, socket)?.usesTls === listener.usesTls) continue;
      context.report(
        siteDiagnostics["caddy-port-mixes-tls"](
          spanOf(host, context),
          describeSocket(socket),
          listener.usesTls,
        ),
      );
    }
    // A lone site with names, from .htaccess files, leaves the other names to other sites.
    const hasDefault = first.origin !== undefined || hosts.length > 1 || first.names.length === 0;
    const fallback = hasDefault ? present.find(([{ server }]) => server === first)?.[1] : undefined;
    return claimsOn(
      listener,
      present.map(([, host]) => host),
      fallback,
      context,
    );
  });
}

/** Apache takes no notice of a dot at a name's end. The catch-all block looks after it for wildcards. */
const spellings = (name: string): string[] =>
  isExact(name) && !/^[\d.]+$/.test(name) ? [name, `${name}.`] : [name];

export function addressesOf({ listener: { port, usesTls }, names }: Claim): string[] {
  const scheme = usesTls ? "https://" : "http://";
  const isUsual = port === (usesTls ? 443 : 80);
  if (names.length === 0) return [isUsual ? `:${port}` : `${scheme}:${port}`];
  // Where TLS is involved, Caddy may refuse to load a name with such a dot.
  const written = usesTls ? names : names.flatMap(spellings);
  return written.map((name) => `${scheme}${name}${isUsual ? "" : `:${port}`}`);
}
