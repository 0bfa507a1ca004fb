import { execFileSync } from "node:child_process";
import { useBuiltCommand } from "./built-command.js";

const command = useBuiltCommand();

/** What bash offers at the end of this line, once it has read the script. */
function offers(line) {
  const script = `
    a2n() { "$NODE" "$COMMAND" "$@"; }
    eval "$(a2n completion)"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _a2n_yargs_completions
    echo "\${COMPREPLY[*]}"`;
  const env = { PATH: process.env.PATH, SHELL: "/bin/bash", NODE: process.execPath, COMMAND: command };
  return execFileSync("bash", ["--norc", "-c", script, "bash", ...line.split(" ")], {
    env,
    encoding: "utf8",
  }).trim();
}

test.each([
  ["a2n mi", "migrate"],
  ["a2n convert --o", "--output --out"],
  ["a2n convert . --to c", "caddy cloudflare"],
  ["a2n migrate --plan ", "free pro business enterprise"],
  // With nothing offered, the shell completes a path.
  ["a2n convert ", ""],
  ["a2n convert --root ", ""],
])("%j completes to %j", (line, expected) => {
  expect(offers(line)).toBe(expected);
});
