import { allOf, isAlways, isNever, not } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { guarded, winning } from "../rules/cases.js";
import { block, directive, type Node } from "../tree/tree.js";

/** Apache leaves shorter answers alone, where Caddy would start at 512 bytes. */
const SHORTEST = 68;

/** Words that several names of one format share. `text/` is not among them, since it would hold up an event stream. */
const FAMILIES = ["javascript", "json", "+xml", "/xml", "font", "icon"];

/** Compression is for the whole `site`, unless some requests are exempt: then it waits for `serving`. */
export function buildCompression(builder: Builder): { site: Node[]; serving: Node[] } {
  const { compressedTypes, skipsCompression = [] } = builder.host.response;
  const exempt = winning(builder, skipsCompression).filter((entry) => entry.value);
  const when = allOf(exempt.map((entry) => not(entry.when)));
  if (compressedTypes.length === 0 || isNever(when)) return { site: [], serving: [] };
  const globOf = (type: string): string => {
    const family = FAMILIES.find((word) => type.includes(word));
    const isShared =
      family !== undefined && compressedTypes.some((other) => other !== type && other.includes(family));
    return builder.host.assumptions && isShared ? `*${family}*` : `${type}*`;
  };
  const types = [...new Set(compressedTypes.map(globOf))].map((glob) =>
    directive("header", "Content-Type", glob),
  );
  const encode = block(
    ["encode", "gzip"],
    [
      directive("minimum_length", String(SHORTEST)),
      ...(compressedTypes.includes("*") ? [] : [block(["match"], types)]),
    ],
  );
  return isAlways(when)
    ? { site: [encode], serving: [] }
    : {
        site: [],
        serving: [guarded(builder, { when, origin: exempt[0]?.origin }, "compressed", () => [encode])],
      };
}
