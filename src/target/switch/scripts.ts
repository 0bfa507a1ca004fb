import type { Instruction } from "../target.js";
import { quote } from "./shell.js";

export const SWITCH_SCRIPT = "switch-over.sh";
export const ROLL_BACK_SCRIPT = "roll-back.sh";

interface Wording {
  readonly purpose: string;
  readonly onFailure: string;
  readonly onSuccess: string;
}

/** Each command stands as it does in the report, and only its own exit status counts. */
export function printScript(steps: readonly Instruction[], wording: Wording): string {
  const head = [
    "#!/bin/sh",
    `# ${wording.purpose} It stops at the first failure, and can be run again. Written by a2n.`,
    '[ $# = 0 ] || { echo "$0 takes no arguments." >&2; exit 2; }',
    'CDPATH= cd -- "$(dirname -- "$(readlink -f -- "$0")")" || exit',
    "PATH=$PATH:/usr/sbin:/sbin",
    "umask 022",
    '[ "$(id -u)" != 0 ] || sudo() { "$@"; }',
    `step() { number=$1; printf '\\n%s. %s\\n' "$1" "$2"; }`,
    `stop() { echo "Step $number failed."${quote(` ${wording.onFailure}`)} >&2; exit 1; }`,
  ];
  const body = steps.map(({ text, command }, index) =>
    [`step ${index + 1} ${asArgument(text)}`, ...(command === undefined ? [] : [`${command} || stop`])].join(
      "\n",
    ),
  );
  return `${[head.join("\n"), ...body, `printf '\\n%s\\n' ${quote(wording.onSuccess)}`].join("\n\n")}\n`;
}

/** Sentences are full of apostrophes, which read badly inside single quotes. */
const asArgument = (text: string): string => `"${text.replace(/["$`\\]/g, "\\$&")}"`;
