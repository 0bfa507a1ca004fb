import { resolvePath } from "../../../paths.js";
import type { Run } from "../place.js";

/** A path as the server reads it, from its ServerRoot. Without a server's config it stays as written. */
export function serverPath(path: string, { tree: { server } }: Run): string {
  if (!server) return path;
  const resolved = resolvePath(server.serverRoot, path);
  return path.endsWith("/") && resolved !== "/" ? `${resolved}/` : resolved;
}

export const withoutTrailingSlash = (path: string): string => path.replace(/\/+$/, "");

export const mergeSlashes = (urlPath: string): string => urlPath.replace(/\/{2,}/g, "/");
