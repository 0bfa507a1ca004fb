import { openedListOf } from "./access.js";
import type { Change, Move } from "./change.js";
import { tlsFilesOf } from "./inventory.js";
import { CHAINS_FOLDER } from "./own-paths.js";
import { ifInstalled } from "./packages.js";
import { asRoot, indent, INSTALL, putAway, quote, STATE, words } from "./shell.js";

const SCRIPT = "after-renewal.sh";
const INSTALLED = "/usr/local/sbin/a2n-after-renewal";
const CERTBOT = "/etc/letsencrypt";
const hookFor = (moment: "pre" | "deploy" | "post"): string => `${CERTBOT}/renewal-hooks/${moment}/a2n`;

function joinChains({ chains, server, user }: Move): string[] {
  if (chains.length === 0) return [];
  return [
    "",
    "# A certificate's file may hold its key too.",
    "join_chain() {",
    ...indent([
      'joined=$(cat "$2" && echo && cat "$3")',
      `printf '%s\\n' "$joined" | install -D -m 640${server.startsAsRoot ? "" : ` -g ${user}`} /dev/stdin "$1"`,
    ]),
    "}",
    ...chains.map(({ path, parts }) => `join_chain ${words([path, ...parts])}`),
  ];
}

function allowReading(move: Move): string[] {
  const { server, user } = move;
  if (server.startsAsRoot) return [];
  const isAllowed = `! runuser -u ${user} -- test "-$1" "$2" || return 0`;
  return [
    "",
    `# Opens a file to the user ${user}, with the way to it and to what it links to.`,
    "allow() {",
    ...indent([
      isAllowed,
      'realpath -e "$2" >/dev/null',
      'allow x "$(dirname "$2")"',
      'allow x "$(dirname "$(realpath "$2")")"',
      isAllowed,
      `realpath -z "$2" >>${openedListOf(user)}`,
      `setfacl -m "u:${user}:$1" "$2"`,
    ]),
    "}",
    ...tlsFilesOf(move).map((file) => `allow r ${quote(file)}`),
  ];
}

const usesCertbot = (move: Move): boolean =>
  [...tlsFilesOf(move), ...move.chains.flatMap(({ parts }) => parts)].some((file) =>
    file.startsWith(`${CERTBOT}/`),
  );

export function prepareCertificates(move: Move): Change[] {
  if (tlsFilesOf(move).length === 0) return [];
  const { title, name } = move.server;
  const lines = [
    "#!/bin/sh",
    `# Gives ${title} the renewed certificates. Run it as root after each renewal. Written by a2n.`,
    "set -e",
    "PATH=$PATH:/usr/sbin:/sbin",
    ...joinChains(move),
    ...allowReading(move),
    "",
    `[ "$1" = --no-reload ] || ! systemctl is-active --quiet ${name} || systemctl reload ${name}`,
  ];
  return [
    {
      script: { path: SCRIPT, content: `${lines.join("\n")}\n` },
      step: {
        text: `Install and run the script that readies the certificates for ${title}. Whatever renews them, other than Certbot, must run ${INSTALLED} in place of reloading Apache.`,
        command: `sudo ${INSTALL} ${SCRIPT} ${INSTALLED} &&\nsudo ${INSTALLED} --no-reload`,
      },
      undo: {
        text: "Take out the script for certificates.",
        command: asRoot([INSTALLED, ...(move.chains.length > 0 ? [CHAINS_FOLDER] : [])].map(putAway)),
      },
    },
  ];
}

/** Certbot from a snap has its plug-ins already, and a package would add a second Certbot. */
export function installCertbotPlugin(move: Move): Change[] {
  const { certbotPlugin, title } = move.server;
  if (certbotPlugin === undefined || !usesCertbot(move)) return [];
  const line = ifInstalled(move.platform, "python3-certbot-apache", `python3-certbot-${certbotPlugin}`);
  const text = `Install Certbot's plug-in for ${title}, if Apache's came from a package.`;
  return [{ step: { text, command: asRoot([line]) } }];
}

export function moveRenewal(move: Move): Change[] {
  if (!usesCertbot(move)) return [];
  const { certbotPlugin, name, title } = move.server;
  const saved = `${STATE}/renewal`;
  const apache = move.platform.apacheUnit;
  const edits = [
    `s/^authenticator *= *apache *$/authenticator = ${certbotPlugin ?? "standalone"}/`,
    "/^installer *= *apache *$/d",
    `/^[a-z]+_hook *=/s/(systemctl [a-z-]+|service) ${apache}\\b/\\1 ${name}/g`,
  ];
  const writeHook = (moment: "pre" | "post", verb: string) =>
    `printf "#!/bin/sh\\nsystemctl ${verb} ${name}\\n" | install -D /dev/stdin ${hookFor(moment)}`;
  // Without a plug-in, only Certbot's own server can answer for every site, whatever its rules and back ends.
  const freePort = [
    `if grep -qs "^authenticator *= *apache" ${saved}/*.conf; then`,
    ...indent([writeHook("pre", "stop"), writeHook("post", "start")]),
    "fi",
  ];
  const method =
    certbotPlugin === undefined
      ? `It will answer by itself, so ${title} stops for some seconds whenever a certificate is due.`
      : `It will use its plug-in for ${title}.`;
  return [
    {
      step: {
        text: `Move Certbot's renewal off Apache. ${method} Try it afterwards with: sudo certbot renew --dry-run`,
        command: asRoot(
          [
            `mkdir -p ${saved} ${CERTBOT}/renewal-hooks/deploy`,
            `for file in ${CERTBOT}/renewal/*.conf; do`,
            ...indent([
              '[ -f "$file" ] || continue',
              '! sed -E "$1" "$file" | cmp -s - "$file" || continue',
              `cp -p --backup=numbered "$file" ${saved}/`,
              'sed -E -i --follow-symlinks "$1" "$file"',
            ]),
            "done",
            ...(certbotPlugin === undefined ? freePort : []),
            `ln -sf ${INSTALLED} ${hookFor("deploy")}`,
          ],
          [edits.join("; ")],
        ),
      },
      undo: {
        text: "Give Certbot's renewal back to Apache.",
        command: asRoot([
          `rm -f ${hookFor("deploy")}`,
          ...(certbotPlugin === undefined ? [putAway(hookFor("pre")), putAway(hookFor("post"))] : []),
          `for file in ${saved}/*.conf; do`,
          ...indent([
            `present=${CERTBOT}/renewal/\${file##*/}`,
            '[ -f "$file" ] && [ -f "$present" ] || continue',
            'cp -p --backup=numbered "$present" "$file.replaced"',
            'cat "$file" >"$present"',
          ]),
          "done",
          putAway(saved),
        ]),
      },
    },
  ];
}
