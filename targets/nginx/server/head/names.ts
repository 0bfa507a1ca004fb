import {
  describeSocket,
  listenerOn,
  socketsOf,
  coversName,
  nameAsRegex,
  namesCanOverlap,
  namesOf,
  type Host,
} from "../../../../src/built-in.js";
import type { Builder } from "../../tree/builder.js";
import { directive, pattern, type Node } from "../../tree/tree.js";
import { headDiagnostics } from "./diagnostics.js";
import { spanOf } from "./span.js";

/** What fits in a bucket of the default `server_names_hash_bucket_size`, 64. */
const LONGEST_HASHED = 46;

const isHashed = (name: string): boolean =>
  name.length <= LONGEST_HASHED && /^(?:\*\.)?[\w-]+(?:\.[\w-]+)*$/.test(name);

/**
 * Apache takes the first host that matches. NGINX takes an exact name, then the longest wildcard, and only
 * then the first regex, so a name that Apache never reaches would come alive if we kept it.
 */
export function buildNames(builder: Builder, hosts: readonly Host[]): Node[] {
  const { server } = builder.host;
  const position = hosts.findIndex((host) => host.server === server);
  const earlier = hosts.slice(0, Math.max(0, position)).map((host) => host.server);
  const rivals = socketsOf(server).map((socket) => ({
    socket,
    names: earlier.filter((other) => listenerOn(other, socket)).flatMap(namesOf),
  }));

  const reachable = namesOf(server).filter((name) => {
    const takers = rivals.flatMap(({ socket, names }) => {
      const taker = names.find((other) => coversName(other, name));
      return taker === undefined ? [] : [{ socket, taker }];
    });
    const [first] = takers;
    if (!first) return true;
    const isReachable = takers.length < rivals.length;
    builder.context.report(
      isReachable
        ? headDiagnostics["nginx-name-partly-shadowed"](spanOf(builder), name, describeSocket(first.socket))
        : headDiagnostics["nginx-name-shadowed"](spanOf(builder), name, first.taker),
    );
    return isReachable;
  });

  const regexes = rivals.flatMap(({ names }) => names).filter((name) => !isHashed(name));
  const mustWait = (name: string): boolean =>
    name.startsWith("*") && regexes.some((other) => namesCanOverlap(name, other));
  const words = reachable.map((name) =>
    isHashed(name) && !mustWait(name) ? name : pattern(`~^${nameAsRegex(name)}$`),
  );
  if (words.length > 0) return [directive("server_name", ...words)];
  // Two servers without a name would both have the empty one, which NGINX complains of.
  return rivals.some(({ socket }) => earlier.some((other) => listenerOn(other, socket)))
    ? [directive("server_name", `_${position + 1}`)]
    : [];
}
