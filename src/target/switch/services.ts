/* PHP-FPM and fcgiwrap, which run what Apache ran itself. */

import { baseNameOf } from "../../paths.js";
import type { PhpService } from "../platform.js";
import type { Change, Move } from "./change.js";
import { addressesOf, socketsAmong } from "./inventory.js";
import { asRoot, indent, INSTALL, putAway, quote, STATE, words } from "./shell.js";

interface Service {
  readonly package: string;
  /** Undefined where its name holds a version that is not known. The package then starts it. */
  readonly unit: string | undefined;
  readonly sockets: readonly string[];
}

/** A socket that is not the distribution's own belongs to a service that the admin runs. */
export function servicesOf(move: Move): Service[] {
  const { platform, context } = move;
  const stock = (kind: "php" | "cgi", name: string, unit: string | undefined): Service[] =>
    addressesOf(move, kind).includes(platform[kind])
      ? [{ package: name, unit, sockets: socketsAmong([platform[kind]]) }]
      : [];
  return [
    ...(context.php
      ? [context.php]
      : stock("php", "php-fpm", platform.family === "redhat" ? "php-fpm" : undefined)),
    ...stock("cgi", "fcgiwrap", platform.cgiUnit),
  ];
}

const unitsOf = (move: Move): string[] => servicesOf(move).flatMap(({ unit }) => unit ?? []);
const reloadIfRunning = (unit: string): string =>
  `! systemctl is-active --quiet ${unit} || systemctl reload ${unit}`;

/** It comes before the packages, which may start them. */
export function noteIdleServices(move: Move): Change[] {
  const units = words(unitsOf(move));
  if (!units) return [];
  const mark = `${STATE}/was-idle-$unit`;
  return [
    {
      step: {
        text: "Note which of the services for scripts do not run yet.",
        command: asRoot([
          `mkdir -p ${STATE}`,
          `for unit in ${units}; do systemctl is-active --quiet $unit || touch ${mark}; done`,
        ]),
      },
      undo: {
        text: "Stop the services for scripts that did not run before.",
        command: asRoot([
          `for unit in ${units}; do`,
          ...indent([
            `[ -e ${mark} ] || continue`,
            "! systemctl is-active --quiet $unit || systemctl disable --now $unit",
            `rm ${mark}`,
          ]),
          "done",
        ]),
      },
    },
  ];
}

function installPools({ poolFiles, poolFolder, program, unit }: PhpService): Change {
  const folder = quote(poolFolder);
  const names = words(poolFiles.map(baseNameOf));
  const remove = `for name in ${names}; do ${putAway(`${folder}/$name`)}; done`;
  return {
    step: {
      text: "Install the PHP pools and check them. If they fail, they are taken out again.",
      command: asRoot([
        `${INSTALL} -m 640 -t ${folder} ${words(poolFiles)}`,
        `if ! ${quote(program)} -t; then`,
        ...indent([remove, "exit 1"]),
        "fi",
        `systemctl reload-or-restart ${quote(unit)}`,
      ]),
    },
    undo: { text: "Take the PHP pools out.", command: asRoot([remove, reloadIfRunning(quote(unit))]) },
  };
}

/** Red Hat's pool admits users by name, and names only Apache's and NGINX's. */
function admitToStockPool(move: Move): Change[] {
  const { platform, user } = move;
  const usesIt = addressesOf(move, "php").includes(platform.php);
  if (platform.family !== "redhat" || user === platform.nginxUser || !usesIt) return [];
  const edit = (script: string) => `sed -i --follow-symlinks "${script}" /etc/php-fpm.d/www.conf`;
  const mark = `${STATE}/admitted-${user}`;
  const reload = reloadIfRunning("php-fpm");
  return [
    {
      step: {
        text: `Let the user ${user} reach PHP-FPM's own pool.`,
        command: asRoot([
          `! grep -q "^listen.acl_users.*${user}" /etc/php-fpm.d/www.conf || exit 0`,
          `touch ${mark}`,
          edit(`s/^listen.acl_users *= */&${user},/`),
          reload,
        ]),
      },
      undo: {
        text: `Close PHP-FPM's own pool to the user ${user}.`,
        command: asRoot([
          `[ -e ${mark} ] || exit 0`,
          edit(`/^listen.acl_users/s/${user},//`),
          `rm ${mark}`,
          reload,
        ]),
      },
    },
  ];
}

export function startServices(move: Move): Change[] {
  const { php } = move.context;
  const units = words(unitsOf(move));
  const start = {
    text: "Start the services for scripts, now and at each boot.",
    command: `sudo systemctl enable --now ${units}`,
  };
  return [
    ...(php ? [installPools(php)] : []),
    ...admitToStockPool(move),
    ...(units ? [{ step: start }] : []),
  ];
}

export function checkServices(move: Move): Change[] {
  const sockets = servicesOf(move).flatMap((service) => service.sockets);
  if (sockets.length === 0) return [];
  const lines = [
    "for socket; do",
    ...indent([
      "for try in 1 2 3 4 5 6 7 8 9 10; do",
      ...indent([`runuser -u ${move.user} -- test -w "$socket" && continue 2`, "sleep 1"]),
      "done",
      `printf "The user ${move.user} cannot reach %s.\\n" "$socket" >&2`,
      "exit 1",
    ]),
    "done",
  ];
  const text = `Check that ${move.server.title} can reach those services.`;
  return [{ step: { text, command: asRoot(lines, sockets) } }];
}
