import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";

/** The path of a build of the test file's own, since dist/ may be older than the source. */
export function useBuiltCommand() {
  const folder = useTemporaryFolders()({ "package.json": '{ "type": "module" }' });
  const build = fileURLToPath(new URL("../../scripts/build.js", import.meta.url));
  beforeAll(() => execFileSync(process.execPath, [build, folder]), 120_000);
  return join(folder, "cli.js");
}
