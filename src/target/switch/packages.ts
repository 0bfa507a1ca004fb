import type { Platform } from "../platform.js";
import type { Change, Move } from "./change.js";
import { servicesOf } from "./services.js";
import { asRoot, indent, words } from "./shell.js";

interface PackageManager {
  readonly refresh: readonly string[];
  readonly install: string;
  readonly has: string;
  readonly remark: string;
}

const MANAGERS: Readonly<Record<Platform["family"], PackageManager>> = {
  debian: {
    // One dead source fails the update, though the others may have all that is needed.
    refresh: ["apt-get update || true"],
    install: "apt-get install -y --no-upgrade --no-install-recommends",
    has: "dpkg -s",
    remark: "",
  },
  redhat: {
    refresh: [],
    install: "dnf install -y",
    has: "rpm -q",
    remark: " Caddy, fcgiwrap and Certbot come from EPEL, which you must have enabled.",
  },
};

export const ifInstalled = ({ family }: Platform, present: string, wanted: string): string =>
  `! ${MANAGERS[family].has} ${present} >/dev/null 2>&1 || ${MANAGERS[family].install} ${wanted}`;

export function installPackages(move: Move): Change[] {
  const { server, platform, user } = move;
  const { refresh, install, remark } = MANAGERS[platform.family];
  const others = [
    ...servicesOf(move).map((service) => service.package),
    ...(user === platform.apacheUser ? [] : ["acl"]),
  ];
  const lines = [
    ...refresh,
    `if ! command -v ${server.name} >/dev/null; then`,
    // Debian starts and enables what it installs. With this variable, systemctl starts nothing.
    ...indent([`SYSTEMD_OFFLINE=1 ${install} ${server.name}`, `systemctl disable ${server.name}`]),
    "fi",
    ...(others.length > 0 ? [`${install} ${words(others)}`] : []),
  ];
  const text = `Install the packages. ${server.title} does not start yet, since Apache has the ports.${remark}`;
  return [{ step: { text, command: asRoot(lines) } }];
}
