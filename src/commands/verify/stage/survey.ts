import { dirname, join, resolve } from "node:path";
import type { ConfigTree, ServerConfig } from "../../../apache/load/config-tree.js";
import { type Directive, withDescendants } from "../../../apache/parse/syntax-tree.js";
import type { ApacheSite } from "./apache.js";

const valuesOf = (directives: readonly Directive[], name: RegExp): string[][] =>
  withDescendants(directives)
    .filter((directive) => name.test(directive.name))
    .map(({ args }) => args.map(({ value }) => value));

/** The places that a server's config serves files from, up to the first part that depends on the request. */
export function rootsOf({ directives, serverRoot }: ServerConfig): string[] {
  const roots = valuesOf(directives, /^((virtual)?documentroot|(script)?alias(match)?)$/i)
    .map((values) => values.at(-1) ?? "none")
    .filter((path) => path.toLowerCase() !== "none")
    .map((path) => resolve(serverRoot, /[$%]/.test(path) ? dirname(path.replace(/[$%].*/, "x")) : path));
  return [...new Set(roots)].filter((root) => root !== "/");
}

export function accessFilesOf({ server, accessFiles }: ConfigTree, root: string): ApacheSite["accessFiles"] {
  if (!server)
    return accessFiles.map(({ urlPath, directives }) => ({
      path: join(root, urlPath, ".htaccess"),
      directives,
    }));
  const names = new Set([".htaccess", ...valuesOf(server.directives, /^accessfilename$/i).flat()]);
  return rootsOf(server).flatMap((top) =>
    [...names].flatMap((name) =>
      server
        .findAccessFiles(top, [name], () => true)
        .map(({ folder, directives }) => ({ path: join(folder, name), directives })),
    ),
  );
}

/** The variables that the config hands to scripts on purpose. */
export function variablesOf(directives: readonly Directive[]): string[] {
  const flags = valuesOf(directives, /^rewriterule$/i).map((values) => values.at(-1) ?? "");
  const names = [
    ...valuesOf(directives, /^setenv$/i).map(([name = ""]) => name),
    ...valuesOf(directives, /^setenvif(nocase)?$/i).flatMap((values) => values.slice(2)),
    ...valuesOf(directives, /^(browsermatch(nocase)?|setenvifexpr)$/i).flatMap((values) => values.slice(1)),
    ...flags.flatMap((text) => [...text.matchAll(/[[,]e(?:nv)?=([^:,\]]+)/gi)].map(([, name = ""]) => name)),
    ...valuesOf(directives, /^requestheader$/i).map(
      ([, name = ""]) => `HTTP_${name.toUpperCase().replaceAll("-", "_")}`,
    ),
  ];
  return [...new Set(names.map((name) => name.replace(/^!|=.*/g, "")))]
    .filter((name) => /^\w+$/.test(name))
    .sort();
}
