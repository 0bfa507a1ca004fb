import { directive, directivesIn, type Node } from "../tree/tree.js";

/** So many of the longest keys fit in one bucket, which leaves NGINX a size at which none overflows. */
const KEYS_IN_BUCKET = 6;
/** What NGINX stores with each key, at most. */
const KEY_OVERHEAD = 18;

/** Hash sizes with room for all the maps and variables in these nodes, and for those that their owner will add. */
export function hashSizes(nodes: readonly Node[]): Node[] {
  const longest = directivesIn(nodes)
    .flatMap(({ words, body = [] }) => (words[0] === "map" ? directivesIn(body) : []))
    .reduce((most, { words: [key] }) => Math.max(most, typeof key === "string" ? key.length : 0), 0);
  const bucket = 2 ** Math.ceil(Math.log2(KEYS_IN_BUCKET * (longest + KEY_OVERHEAD)));
  return [
    directive("map_hash_max_size", "262144"),
    directive("map_hash_bucket_size", String(Math.max(256, bucket))),
    directive("variables_hash_max_size", "65536"),
    directive("variables_hash_bucket_size", "256"),
  ];
}
