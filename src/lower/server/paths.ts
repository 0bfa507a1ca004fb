import type { Run } from "../place.js";

export function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return segments;
}

/** A path as the server reads it, from its ServerRoot. Without a server's config it stays as written. */
export function serverPath(path: string, { tree: { server } }: Run): string {
  if (!server) return path;
  const segments = segmentsOf(path.startsWith("/") ? path : `${server.serverRoot}/${path}`);
  return `/${segments.join("/")}${segments.length > 0 && path.endsWith("/") ? "/" : ""}`;
}

export const withoutTrailingSlash = (path: string): string => path.replace(/\/+$/, "");

export const hasWildcard = (path: string): boolean => /[*?]|\[.+\]/.test(path);

export const mergeSlashes = (urlPath: string): string => urlPath.replace(/\/{2,}/g, "/");
