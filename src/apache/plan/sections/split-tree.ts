import { constantOf } from "../../../flow/text.js";
import type { HostConfig, Scope } from "../../site/site.js";

/** From this many `.htaccess` files and `<Directory>` sections on, a site is planned in parts. */
const LARGE_TREE = 200;
const MOST_IN_PART = 12;

interface Part {
  readonly folder: string;
  /** Its own scopes, after those of the folders above it. */
  readonly scopes: readonly Scope[];
}

interface Placed {
  readonly scope: Scope;
  readonly folder: string;
}

/** The URL folder of a scope that governs one folder of the document root. */
function folderOf({ selector }: Scope, root: string): string | undefined {
  if (selector.kind === "accessFile") return selector.urlPath;
  if (selector.kind !== "directory" || !selector.segments.every((name) => typeof name === "string"))
    return undefined;
  const path = ["", ...selector.segments, ""].join("/");
  return path.startsWith(`${root}/`) ? path.slice(root.length) : undefined;
}

function split(folder: string, above: readonly Scope[], within: readonly Placed[]): Part[] {
  if (within.length <= MOST_IN_PART)
    return [{ folder, scopes: [...above, ...within.map(({ scope }) => scope)] }];
  const own = [...above];
  const below = new Map<string, Placed[]>();
  for (const placed of within) {
    const [name = ""] = placed.folder.slice(folder.length).split("/");
    if (!name) own.push(placed.scope);
    else if (!below.get(name)?.push(placed)) below.set(name, [placed]);
  }
  return [
    { folder, scopes: own },
    ...[...below].flatMap(([name, scopes]) => split(`${folder}${name}/`, own, scopes)),
  ];
}

const rewritesBeforeFolders = ({ selector, settings }: Scope): boolean =>
  selector.kind === "server" && (settings.rewrite?.rules.length ?? 0) > 0;

/** The parts of a large tree, the top folder's first. Every subfolder with files of its own is in some other part. */
export function splitTree(scopes: readonly Scope[], config: HostConfig): Part[] {
  const whole = [{ folder: "/", scopes }];
  const root = constantOf(config.documentRoot)?.replace(/\/$/, "");
  // Otherwise the URL that a pass starts with does not tell which folder it is for.
  const isRemapped =
    config.aliases.length + config.proxyRules.length > 0 || scopes.some(rewritesBeforeFolders);
  if (root === undefined || isRemapped || scopes.length < LARGE_TREE) return whole;
  const others: Scope[] = [];
  const placed: Placed[] = [];
  for (const scope of scopes) {
    const folder = folderOf(scope, root);
    if (folder === undefined) others.push(scope);
    else placed.push({ scope, folder });
  }
  return placed.length < LARGE_TREE ? whole : split("/", others, placed);
}
