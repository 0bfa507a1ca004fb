import { spawnSync } from "node:child_process";

/** The first version number that a program prints, or undefined if it is not installed. */
export function versionOf(program: string, flag = "-v"): string | undefined {
  const { error, stdout, stderr } = spawnSync(program, [flag], { encoding: "utf8" });
  return error ? undefined : /\d+\.\d+\.\d+/.exec(stdout + stderr)?.[0];
}
