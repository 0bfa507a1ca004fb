export const segmentsOf = (path: string): string[] =>
  path.split("/").filter((part) => part !== "" && part !== ".");

/** As in Apache, `..` is resolved by the text alone. */
export function resolvedSegmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of segmentsOf(path)) {
    if (segment === "..") segments.pop();
    else segments.push(segment);
  }
  return segments;
}

/** An absolute path without dot segments or a trailing slash. */
export const resolvePath = (from: string, path: string): string =>
  `/${resolvedSegmentsOf(path.startsWith("/") ? path : `${from}/${path}`).join("/")}`;

export const baseNameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** The way from a folder down to a path: empty for the folder itself, undefined for a path outside it. */
export function pathWithin(folder: string, path: string): string | undefined {
  if (path === folder) return "";
  const prefix = folder.endsWith("/") ? folder : `${folder}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

export const hasWildcard = (path: string): boolean => /[*?]|\[.+\]/.test(path);

export type FileKind = "file" | "folder" | "other";
