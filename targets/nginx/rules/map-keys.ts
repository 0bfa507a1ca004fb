import type { Builder } from "../tree/builder.js";

/** A key of more than 46 bytes needs `map_hash_bucket_size`, which only `nginx.conf` can safely set. */
export const longestKey = ({ context }: Builder): number => (context.options.layout === "full" ? 1000 : 46);

export const isShort = (source: string, longest: number): boolean =>
  /^[ -~]*$/.test(source) && source.length <= longest;

/** The part of a long source that can be a key. */
export const keyOf = (source: string, longest: number): string => source.slice(-longest).toLowerCase();

/** Whether `map` would read the key as a regex or as one of its own words. */
export const isSpecialKey = (key: string): boolean =>
  /^(?:[~\\]|(?:default|include|volatile|hostnames)$)/.test(key);

export const mapKey = (key: string): string => (isSpecialKey(key) ? `\\${key}` : key);
