import type { Instruction } from "../target.js";
import { backupOf, type Change, type Move } from "./change.js";
import { asRoot, indent } from "./shell.js";

/** Neither Ctrl-C nor a lost connection may leave both servers stopped. */
const UNINTERRUPTED = 'trap "" INT HUP PIPE';

export function refuseUnsafeSwitch({ server, context }: Move): Change[] {
  const { name, title } = server;
  const leftOut = {
    text: "Some sites were not converted, and others would get their requests. To switch without them, set A2N_WITHOUT_BROKEN_SITES=yes.",
    command: '[ "${A2N_WITHOUT_BROKEN_SITES-}" = yes ]',
  };
  const inUse = {
    text: `Check that ${title} does not serve something else already, since its config will be replaced.`,
    command: asRoot([
      `[ ! -d ${backupOf(server)} ] && systemctl is-active --quiet ${name} || exit 0`,
      `echo "${title} is running. If nothing needs it, stop it: systemctl stop ${name}" >&2`,
      "exit 1",
    ]),
  };
  const hasErrors = context.diagnostics.some(({ severity }) => severity === "error");
  return [...(hasErrors ? [{ step: leftOut }] : []), { step: inUse }];
}

export function mindSelinux({ platform, server }: Move): Change[] {
  const text = `SELinux confines ${server.title} as it did Apache, so your labels and booleans still hold. It may refuse fcgiwrap's socket until your policy allows it. If a site answers 403 or 502, see: sudo ausearch -m avc -ts recent`;
  return platform.family === "redhat" ? [{ step: { text } }] : [];
}

export function handOver({ server: { name, title }, platform: { apacheUnit } }: Move): Change[] {
  const lines = [
    UNINTERRUPTED,
    `if systemctl stop ${apacheUnit} && systemctl restart ${name} && sleep 1 && systemctl is-active --quiet ${name}; then`,
    ...indent([`systemctl enable ${name}`, `systemctl disable ${apacheUnit}`]),
    "else",
    ...indent([
      `systemctl disable --now ${name} || true`,
      `systemctl enable --now ${apacheUnit}`,
      `echo "${title} did not come up, so Apache runs again. See: journalctl -u ${name}" >&2`,
      "exit 1",
    ]),
    "fi",
  ];
  const text = `Hand the ports over, now and at each boot. If ${title} does not come up, Apache is started again.`;
  return [{ step: { text, command: asRoot(lines) } }];
}

export function handBack({ server, platform: { apacheUnit } }: Move): Instruction {
  const { name, title } = server;
  return {
    text: `Hand the ports back. Apache's config is as you left it. If Apache does not come up, ${title} is started again.`,
    command: asRoot([
      UNINTERRUPTED,
      // Without the backup, a server that runs is not the switch's to stop.
      `[ -d ${backupOf(server)} ] || exec systemctl enable --now ${apacheUnit}`,
      `systemctl stop ${name}`,
      `systemctl start ${apacheUnit} || { systemctl start ${name}; exit 1; }`,
      `systemctl enable ${apacheUnit}`,
      `systemctl disable ${name}`,
    ]),
  };
}
