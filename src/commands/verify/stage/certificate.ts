import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { StageError } from "./errors.js";
import { requireProgram } from "./installed.js";
import type { Workspace } from "./workspace.js";

const REQUEST =
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost " +
  "-addext subjectAltName=DNS:localhost -keyout";

/** Makes one file that holds a self-signed certificate and its key. */
export function makeCertificate(workspace: Workspace): string {
  const path = workspace.write(join(workspace.folder, "stand-in.pem"), "");
  const { status, stdout, stderr } = spawnSync(requireProgram("OpenSSL"), [...REQUEST.split(" "), "-"], {
    encoding: "utf8",
  });
  if (status !== 0) throw new StageError(`OpenSSL could not make a stand-in certificate:\n${stderr}`);
  return workspace.write(path, stdout);
}
