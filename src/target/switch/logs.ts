import { pathWithin } from "../../paths.js";
import { logFolderOf, type Change, type Move } from "./change.js";
import { logFilesOf } from "./inventory.js";
import { asRoot, indent, INSTALL, putAway } from "./shell.js";

const RULE = "/etc/logrotate.d/a2n";
const SETTINGS = [
  "weekly",
  "rotate 8",
  "missingok",
  "notifempty",
  "compress",
  "delaycompress",
  "su root root",
];

/** Those in the server's own folder are rotated already: NGINX's by its package's rule, and Caddy's by Caddy. */
const logsElsewhere = (move: Move): string[] =>
  logFilesOf(move).filter((file) => pathWithin(logFolderOf(move.server), file) === undefined);

export function makeLogFolders(move: Move): Change[] {
  const { server, user } = move;
  const folders = [logFolderOf(server), ...logsElsewhere(move).map((file) => file.replace(/[^/]*$/, ""))];
  const owner = server.startsAsRoot ? "" : ` -o ${user} -g ${user}`;
  const line = `for folder; do [ -d "$folder" ] || install -d${owner} "$folder"; done`;
  const text = `Make the log folders that are missing. The logs in ${logFolderOf(server)} are rotated with no further step.`;
  return [{ step: { text, command: asRoot([line], [...new Set(folders)]) } }];
}

export function rotateLogs(move: Move): Change[] {
  const logs = logsElsewhere(move);
  if (logs.length === 0) return [];
  const { name } = move.server;
  const body = [...SETTINGS, "postrotate", `  ${name} -s reopen || true`, "endscript"];
  const lines = [
    // logrotate refuses a second rule for one file.
    'rotated=$(logrotate -d /etc/logrotate.conf 2>&1 | sed -n "s/^considering log //p")',
    "rules=$(mktemp)",
    "for log; do",
    ...indent([
      `if printf "%s\\n" "$rotated" | grep -qxF "$log" && ! grep -qsF "\\"$log\\"" ${RULE}; then`,
      `  echo "Add \\"${name} -s reopen\\" to the postrotate script of the rule for $log." >&2`,
      "else",
      `  printf "\\"%s\\" {\\n${indent(body).join("\\n")}\\n}\\n" "$log"`,
      "fi",
    ]),
    'done >"$rules"',
    `${INSTALL} -m 644 "$rules" ${RULE}`,
    'rm "$rules"',
  ];
  return [
    {
      step: {
        text: `Rotate the logs outside ${logFolderOf(move.server)}. Where a rule of yours does so already, this says what to add to it.`,
        command: asRoot(lines, logs),
      },
      undo: { text: "Take out the rule that rotates the logs.", command: asRoot([putAway(RULE)]) },
    },
  ];
}
