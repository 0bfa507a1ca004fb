export const segmentsOf = (path: string): string[] =>
  path.split("/").filter((part) => part !== "" && part !== ".");

/** An absolute path without dot segments or a trailing slash. As in Apache, `..` is resolved by the text alone. */
export function resolvePath(from: string, path: string): string {
  const segments: string[] = [];
  for (const segment of segmentsOf(path.startsWith("/") ? path : `${from}/${path}`)) {
    if (segment === "..") segments.pop();
    else segments.push(segment);
  }
  return `/${segments.join("/")}`;
}

export const baseNameOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** The way from a folder down to a path: empty for the folder itself, undefined for a path outside it. */
export function pathWithin(folder: string, path: string): string | undefined {
  if (path === folder) return "";
  const prefix = folder.endsWith("/") ? folder : `${folder}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}
