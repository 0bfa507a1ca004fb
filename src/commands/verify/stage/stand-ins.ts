import type { BackEnds } from "./back-ends.js";
import type { Mirror } from "./mirror.js";
import type { Workspace } from "./workspace.js";

/** What both servers get in place of the real machine's. */
export interface StandIns {
  readonly workspace: Workspace;
  readonly mirror: Mirror;
  readonly backEnds: BackEnds;
  /** The script responder's `address:port`. */
  readonly scripts: string;
  /** The path of a file with both a certificate and its key. */
  readonly certificate: () => string;
  /** As paths on the real server. */
  readonly passwordFiles: ReadonlySet<string>;
  /** Copies a file that a server must read, and gives the copy's path. */
  readonly keep: (realPath: string) => string;
}
