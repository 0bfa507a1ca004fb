import type { SiteDisk } from "../../flow/assumptions.js";
import { constantOf, leadingLiteral } from "../../flow/text.js";
import type { SiteFiles } from "../load/site-files.js";
import type { HostConfig } from "../site/site.js";

const withoutSlash = (path: string): string => path.replace(/\/$/, "");

/** A host's files by their URLs, as far as its document root and aliases are the same for every request. */
export function siteDisk({ documentRoot, aliases }: HostConfig, files: SiteFiles): SiteDisk {
  const places = [...aliases.map(({ value }) => value), { from: { prefix: "/" }, to: documentRoot }];
  const fixed = places.flatMap(({ from, to }) => {
    const directory = constantOf(to);
    return "prefix" in from && directory !== undefined
      ? [{ prefix: withoutSlash(from.prefix), directory: withoutSlash(directory) }]
      : [];
  });
  const tops = places.map(({ to }) => withoutSlash(leadingLiteral(to))).filter(Boolean);
  function atUrl<Found>(urlPath: string, look: (path: string) => Found): Found | undefined {
    const place = fixed.find(({ prefix }) => `${urlPath}/`.startsWith(`${prefix}/`));
    return place && look(place.directory + urlPath.slice(place.prefix.length));
  }
  let folders: readonly string[] | undefined;
  return {
    folders: () =>
      (folders ??= fixed
        .flatMap(({ prefix, directory }) =>
          files.foldersIn(directory || "/").map((folder) => withoutSlash(`${prefix}/${folder}`)),
        )
        .filter(Boolean)),
    kindAt: (urlPath) => atUrl(urlPath, files.kindOf),
    textAt: (urlPath) => atUrl(urlPath, files.textOf),
    namesRedirectUrl: () => tops.some(files.namesRedirectUrl),
    namesServerPort: () => tops.some(files.namesServerPort),
    hasLegacyText: () => tops.some(files.hasLegacyText),
    hasPhpTwice: () => tops.some(files.hasPhpTwice),
    hasExtension: (extension) => tops.some((top) => files.extensionsIn(top).has(extension)),
  };
}
