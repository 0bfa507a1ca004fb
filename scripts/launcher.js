#!/usr/bin/env node
// Becomes dist/cli.js. It starts the bundled command from V8's compile cache, which Node 20 offers only to scripts.
const { readFileSync, writeFileSync } = process.getBuiltinModule("node:fs");
const { Script } = process.getBuiltinModule("node:vm");

const filename = `${import.meta.dirname}/command.js`;
const cachePath = `${import.meta.dirname}/command.cache`;

function readCache() {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

// V8 ignores a cache that another version made.
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readCache() });
await script.runInThisContext()(import.meta, (name) => import(name));

/** For the build, which calls it after a conversion so that the cache holds the functions that one needs. */
export const saveCache = () => writeFileSync(cachePath, script.createCachedData());
