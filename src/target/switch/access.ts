/* For a server that does not run as Apache's user. */

import type { Change, Move } from "./change.js";
import { addressesOf, sitePathsOf, socketsAmong } from "./inventory.js";
import { asRoot, indent, STATE } from "./shell.js";

/** Lists the paths that were given an access control entry, with a NUL after each. */
export const openedListOf = (user: string): string => `${STATE}/opened-to-${user}`;

function joinGroup({ user, platform: { apacheGroup } }: Move): Change {
  const mark = `${STATE}/${user}-joined-${apacheGroup}`;
  return {
    step: {
      text: `Put the user ${user} in Apache's group, for the sites' files and the scripts' sockets.`,
      command: asRoot([
        `! id -nG ${user} | tr " " "\\n" | grep -qxF ${apacheGroup} || exit 0`,
        `mkdir -p ${STATE}`,
        `gpasswd -a ${user} ${apacheGroup}`,
        `touch ${mark}`,
      ]),
    },
    undo: {
      text: `Take the user ${user} out of Apache's group, if the switch put it there.`,
      command: asRoot([`[ -e ${mark} ] || exit 0`, `gpasswd -d ${user} ${apacheGroup}`, `rm ${mark}`]),
    },
  };
}

function openFiles(move: Move): Change {
  const { user, platform } = move;
  const list = openedListOf(user);
  const isPrivate = `-user ${platform.apacheUser} ! -perm -o=r ! \\( -group ${platform.apacheGroup} -perm -g=r \\)`;
  return {
    step: {
      text: `Let the user ${user} read those of the sites' files that only Apache's user can.`,
      command: asRoot(
        [
          `mkdir -p ${STATE}`,
          "for path; do",
          ...indent([
            '[ -e "$path" ] || continue',
            // SSH refuses a key that anyone else can read.
            `find -H "$path" -name .ssh -prune -o ${isPrivate} -print0 |`,
            `  tee -a ${list} | xargs -0r setfacl -m u:${user}:rX`,
          ]),
          "done",
        ],
        sitePathsOf(move),
      ),
    },
    undo: {
      text: `Close the files and certificates that were opened to the user ${user}.`,
      command: asRoot([
        `[ -e ${list} ] || exit 0`,
        // Some will have been deleted since.
        `xargs -0r setfacl -x u:${user} <${list} || true`,
        `rm ${list}`,
      ]),
    },
  };
}

const needsAccess = ({ user, platform }: Move): boolean => user !== platform.apacheUser;

export const grantAccess = (move: Move): Change[] =>
  needsAccess(move) ? [joinGroup(move), openFiles(move)] : [];

export function checkAccess(move: Move): Change[] {
  if (!needsAccess(move)) return [];
  const { user, platform } = move;
  const sockets = socketsAmong([...addressesOf(move, "php"), ...addressesOf(move, "cgi")]);
  const lines = [
    "for path; do",
    ...indent([
      'if [ -S "$path" ]; then may=-w; elif [ -d "$path" ]; then may=-x; else may=-r; fi',
      `runuser -u ${platform.apacheUser} -- test $may "$path" || continue`,
      `runuser -u ${user} -- test $may "$path" && continue`,
      `printf "Give the user ${user} the access that ${platform.apacheUser} has to %s.\\n" "$path" >&2`,
      "exit 1",
    ]),
    "done",
  ];
  const text = `Check that the user ${user} can reach the folders and sockets that Apache can.`;
  return [{ step: { text, command: asRoot(lines, [...sitePathsOf(move), ...sockets]) } }];
}
