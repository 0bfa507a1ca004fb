import type { ConfigTree } from "../load/config-tree.js";
import type { Platform } from "../../target/platform.js";
import { argumentsOf } from "./installation.js";

/** What Debian's stock config sets. */
const DEBIAN_WORKERS = 150;

export interface Capacity {
  /** How many requests Apache could serve at once. */
  readonly workers: number;
  /** After how many a worker is replaced, if ever. */
  readonly requestsPerWorker: number | undefined;
}

export function capacityOf(tree: ConfigTree, { family }: Platform): Capacity {
  const stated = (name: RegExp): number | undefined => {
    const [value = ""] = argumentsOf(tree, name);
    return /^[1-9]\d{0,8}$/.test(value) ? Number(value) : undefined;
  };
  const isThreaded = tree.modules.has("mpm_event") || tree.modules.has("mpm_worker");
  const [processes, threads] = isThreaded ? [16, stated(/^threadsperchild$/i) ?? 25] : [256, 1];
  const unstated = !tree.server?.isWhole && family === "debian" ? DEBIAN_WORKERS : isThreaded ? 400 : 256;
  return {
    workers: Math.min(
      stated(/^max(?:requestworkers|clients)$/i) ?? unstated,
      (stated(/^serverlimit$/i) ?? processes) * threads,
    ),
    requestsPerWorker: stated(/^max(?:connections|requests)perchild$/i),
  };
}
