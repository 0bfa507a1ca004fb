import type { Scope } from "../site/site.js";

/** From this many `.htaccess` files on, a site is planned in parts. */
const LARGE_TREE = 200;
const MOST_IN_PART = 12;

export interface Part {
  readonly folder: string;
  /** Its own scopes, after those of the folders above it. */
  readonly scopes: readonly Scope[];
}

const folderOf = ({ selector }: Scope): string | undefined =>
  selector.kind === "accessFile" ? selector.urlPath : undefined;

function split(folder: string, above: readonly Scope[], within: readonly Scope[]): Part[] {
  if (within.length <= MOST_IN_PART) return [{ folder, scopes: [...above, ...within] }];
  const own = [...above];
  const below = new Map<string, Scope[]>();
  for (const scope of within) {
    const [name = ""] = (folderOf(scope) ?? "").slice(folder.length).split("/");
    const list = name ? (below.get(name) ?? []) : own;
    list.push(scope);
    if (name) below.set(name, list);
  }
  return [
    { folder, scopes: own },
    ...[...below].flatMap(([name, scopes]) => split(`${folder}${name}/`, own, scopes)),
  ];
}

/** The parts of a large tree, the top folder's first. Every subfolder with files of its own is in some other part. */
export function splitTree(scopes: readonly Scope[]): Part[] {
  const files = scopes.filter((scope) => folderOf(scope) !== undefined);
  if (files.length < LARGE_TREE) return [{ folder: "/", scopes }];
  return split(
    "/",
    scopes.filter((scope) => folderOf(scope) === undefined),
    files,
  );
}
