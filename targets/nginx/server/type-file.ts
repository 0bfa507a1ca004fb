import { onlyRedirects, standardMediaTypes, withFolders, type Host } from "../../../src/built-in.js";

/** A longer extension needs a hash size of its own, which the site that has it sets. */
const LONGEST_EXTENSION = 32;

/**
 * What `mime.types` holds: the types that are the same everywhere. Each site lists the others itself, since
 * `nginx -t` warns of an extension that is given twice.
 */
export function commonTypes(hosts: readonly Host[]): Map<string, string> {
  const tables = hosts
    .filter((host) => !onlyRedirects(host))
    .flatMap(withFolders)
    .flatMap(({ response }) => response.mediaTypes.map(({ value }) => value));
  const common = new Map(standardMediaTypes);
  for (const extension of new Set(tables.flatMap((table) => [...table.keys()]))) {
    const [type, ...others] = new Set(
      tables.map((table) => table.get(extension) ?? standardMediaTypes.get(extension)),
    );
    if (type !== undefined && others.length === 0 && extension.length <= LONGEST_EXTENSION)
      common.set(extension, type);
    else common.delete(extension);
  }
  return common;
}
