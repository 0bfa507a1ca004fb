import { backupOf, configFolderOf, type Change, type Move } from "./change.js";
import { asRoot, INSTALL, putAway, REMOVED, words } from "./shell.js";

export function installConfig({ server, user, files }: Move): Change[] {
  const folder = configFolderOf(server);
  const backup = backupOf(server);
  const folderOf = (file: string) => file.replace(/\/?[^/]*$/, "");
  // Any of them may hold a secret.
  const install = `sudo ${INSTALL} -m 640${server.startsAsRoot ? "" : ` -g ${user}`}`;
  const copies = [...new Set(files.map(folderOf))].map(
    (inner) => `${install} -t ${folder}/${inner} ${words(files.filter((file) => folderOf(file) === inner))}`,
  );
  const entries = new Set(files.map((file) => file.replace(/\/.*/s, "")));
  return [
    {
      step: {
        text: `Keep a copy of ${server.title}'s present config, unless an earlier run did.`,
        command: asRoot([
          `[ ! -d ${backup} ] || exit 0`,
          `mkdir -p ${folder}`,
          `cp -a ${folder}/. ${backup}.part`,
          `mv ${backup}.part ${backup}`,
        ]),
      },
    },
    {
      step: { text: "Copy the new config into place.", command: copies.join(" &&\n") },
      undo: {
        text: `Restore ${server.title}'s earlier config. What is taken out is kept in ${REMOVED}, and the packages stay.`,
        command: asRoot([
          `[ -d ${backup} ] || exit 0`,
          `for name in ${words([...entries])}; do`,
          `  ${putAway(`${folder}/$name`)}`,
          `  [ ! -e ${backup}/$name ] && [ ! -L ${backup}/$name ] || cp -a ${backup}/$name ${folder}/`,
          "done",
          putAway(backup),
        ]),
      },
    },
  ];
}

export const checkConfig = ({ server, user }: Move): Change[] => [
  {
    step: {
      text: "Check the config in its place, with the real certificates and logs.",
      command: `sudo ${server.startsAsRoot ? "" : `runuser -u ${user} -- `}${server.check}`,
    },
  },
];
