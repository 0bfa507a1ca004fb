/** A longer key would need `map_hash_bucket_size`, which only one file on a server may set. */
export const LONGEST_KEY = 46;

export const isShort = (source: string): boolean => /^[ -~]*$/.test(source) && source.length <= LONGEST_KEY;

/** The part of a long source that can be a key. */
export const keyOf = (source: string): string => source.slice(-LONGEST_KEY).toLowerCase();

/** Whether `map` would read the key as a regex or as one of its own words. */
export const isSpecialKey = (key: string): boolean =>
  /^(?:[~\\]|(?:default|include|volatile|hostnames)$)/.test(key);

export const mapKey = (key: string): string => (isSpecialKey(key) ? `\\${key}` : key);
