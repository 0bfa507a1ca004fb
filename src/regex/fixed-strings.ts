import { normalise } from "./build-pattern.js";
import { UPPER, bytesIn } from "./byte-set.js";
import { fromBytes, isValidText, lowerCase } from "./bytes.js";
import { NEEDS_BOTH, NEEDS_NO_CASE, caseNeeds } from "./case-needs.js";
import type { Pattern } from "./pattern.js";
import { isEnd, isStart } from "./walk-pattern.js";

/** One way through a pattern, with the anchors that it has passed. */
interface Route {
  readonly bytes: string;
  readonly started: boolean;
  readonly ended: boolean;
}

const MAX_COPIES = 256;

/** The only subjects that the pattern matches, when there are at most `limit`. Only ASCII has case. */
export function fixedStrings(
  pattern: Pattern,
  limit = 16,
): { strings: string[]; ignoreCase: boolean } | undefined {
  const normal = normalise(pattern);
  const needs = caseNeeds(normal);
  if (needs === NEEDS_BOTH) return undefined;
  const ignoreCase = needs === NEEDS_NO_CASE;

  function follow(part: Pattern, routes: readonly Route[] | undefined): readonly Route[] | undefined {
    const next = routes && step(part, routes);
    return next && next.length <= limit ? next : undefined;
  }

  function step(part: Pattern, routes: readonly Route[]): readonly Route[] | undefined {
    switch (part.kind) {
      case "bytes":
        return append(routes, part.bytes);
      case "set": {
        const bytes = bytesIn(ignoreCase ? part.members & ~UPPER : part.members);
        if (bytes.length > limit) return undefined;
        return bytes.flatMap((byte) => append(routes, String.fromCharCode(byte)));
      }
      case "anchor":
        if (isEnd(part)) return routes.map(({ bytes, started }) => ({ bytes, started, ended: true }));
        if (!isStart(part)) return undefined;
        return routes
          .filter(({ bytes }) => !bytes)
          .map(({ bytes, ended }) => ({ bytes, started: true, ended }));
      case "sequence":
        return part.items.reduce<readonly Route[] | undefined>(
          (before, item) => follow(item, before),
          routes,
        );
      case "alternatives": {
        const branches = part.options.map((option) => follow(option, routes));
        return branches.every((branch) => branch !== undefined) ? branches.flat() : undefined;
      }
      case "repeat": {
        if (part.max > MAX_COPIES || part.mode === "possessive") return undefined;
        const all = part.min === 0 ? [...routes] : [];
        let current: readonly Route[] | undefined = routes;
        for (let count = 1; count <= part.max; count++) {
          current = follow(part.body, current);
          if (!current) return undefined;
          if (count >= part.min) all.push(...current);
        }
        return all;
      }
      case "group":
      case "case":
        return follow(part.body, routes);
      default:
        return undefined;
    }
  }

  const routes = follow(normal, [{ bytes: "", started: false, ended: false }]);
  if (!routes?.every(({ bytes, started, ended }) => started && ended && isValidText(bytes))) return undefined;
  const strings = new Map<string, string>();
  for (const { bytes } of routes) {
    const key = ignoreCase ? lowerCase(bytes) : bytes;
    if (!strings.has(key)) strings.set(key, fromBytes(bytes));
  }
  return { strings: [...strings.values()], ignoreCase };
}

function append(routes: readonly Route[], more: string): Route[] {
  return routes
    .filter(({ ended }) => !ended)
    .map(({ bytes, started }) => ({ bytes: bytes + more, started, ended: false }));
}
