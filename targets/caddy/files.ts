import { TRIAL_HEADING } from "../../src/built-in.js";
import type {
  Diagnostic,
  Flow,
  Host,
  Instruction,
  OutputFile,
  OutputTree,
  TargetContext,
  TargetSite,
} from "../../src/plugin.js";
import { printFile } from "./print.js";
import { describeAssumptions } from "./sites/heading.js";
import { buildSites } from "./sites/index.js";
import { summariseCheck, withStandIns } from "./sites/rehearsal.js";
import { directive, group, type Node } from "./tree.js";
import { forTrial, TRIAL_COMMANDS } from "./trial.js";

interface Draft {
  readonly path: string;
  readonly heading: readonly string[];
  readonly nodes: readonly Node[];
  readonly diagnostics: readonly Diagnostic[];
  readonly hosts?: readonly Host[];
}

const MAIN_FILE = "Caddyfile";
const BACKUP = "/etc/caddy.before-a2n";

const SWITCH_OVER: readonly Instruction[] = [
  { text: "On the server, install Caddy, and PHP-FPM if a site runs PHP. Leave Apache running." },
  { text: "Keep a copy of Caddy's present config.", command: `sudo cp -a /etc/caddy ${BACKUP}` },
  { text: "Copy the new config into place.", command: `sudo cp -r ${MAIN_FILE} sites /etc/caddy/` },
  {
    text: "Let Caddy's user read the files that hold secrets, which only their owner can.",
    command: `sudo chgrp -R caddy /etc/caddy/${MAIN_FILE} /etc/caddy/sites && sudo chmod -R g+rX /etc/caddy/${MAIN_FILE} /etc/caddy/sites`,
  },
  {
    text: "Check it there as Caddy's own user, who must be able to read the sites' files, certificates and keys.",
    command: `sudo -H -u caddy caddy validate --config /etc/caddy/${MAIN_FILE} --adapter caddyfile`,
  },
  {
    text: "Hand the ports over. On Red Hat systems, Apache's service is httpd.",
    command: "sudo systemctl stop apache2 && sudo systemctl restart caddy",
  },
  {
    text: "Try each site. When all is well, make the change outlast a reboot, and have certificate renewal reload Caddy.",
    command: "sudo systemctl disable apache2 && sudo systemctl enable caddy",
  },
];

const ROLL_BACK: readonly Instruction[] = [
  {
    text: "Hand the ports back. Apache's config is as you left it.",
    command: "sudo systemctl stop caddy && sudo systemctl start apache2",
  },
  {
    text: "Make that outlast a reboot.",
    command: "sudo systemctl disable caddy && sudo systemctl enable apache2",
  },
  { text: "If you need Caddy's earlier config, restore it.", command: `sudo cp -a ${BACKUP}/. /etc/caddy/` },
];

const print = ({ path, heading, nodes, diagnostics, hosts }: Draft): OutputFile => ({
  path,
  content: printFile(heading, nodes, diagnostics),
  hosts,
});

/** The `Caddyfile`, and a file for each site. */
export function buildFiles(flow: Flow, context: TargetContext, sites: readonly TargetSite[]): OutputTree {
  const { globalOptions, configs } = buildSites(flow.hosts, context);
  const siteDrafts = sites.map((site): Draft => ({
    path: `sites/${site.name}.caddy`,
    heading: [
      `${site.name}, converted from ${context.inputName} by a2n.`,
      ...describeAssumptions(context, site.hosts),
    ],
    nodes: configs
      .filter(({ host }) => site.hosts.includes(host))
      .flatMap(({ snippets, blocks }) => [...snippets, ...blocks]),
    diagnostics: context.diagnostics.filter(site.owns),
    hosts: site.hosts,
  }));
  const imported = siteDrafts.filter(({ nodes }) => nodes.length > 0);
  const main: Draft = {
    path: MAIN_FILE,
    heading: [`Converted from ${context.inputName} by a2n.`, "report.html has the steps to switch over."],
    nodes: [
      ...globalOptions,
      group(imported.map(({ path }) => directive("import", path))),
      ...configs.flatMap(({ sharedBlocks }) => sharedBlocks),
    ],
    diagnostics: context.diagnostics.filter((diagnostic) => !sites.some(({ owns }) => owns(diagnostic))),
  };
  const drafts = [main, ...siteDrafts];

  return {
    files: drafts.map(print),
    switchOver: SWITCH_OVER,
    rollBack: ROLL_BACK,
    trial: (ports) => ({
      files: drafts.map((draft) =>
        print({ ...draft, heading: [TRIAL_HEADING], nodes: forTrial(draft.nodes, ports, draft === main) }),
      ),
      ...TRIAL_COMMANDS,
    }),
    check: {
      command: ["caddy", "validate", "--config", MAIN_FILE, "--adapter", "caddyfile"],
      install: "Install the caddy package, as with: sudo apt-get install caddy",
      summarise: summariseCheck,
      rehearse(isReadable) {
        const missing = new Set<string>();
        const lacks = (path: string) => !isReadable(path) && Boolean(missing.add(path));
        const files = drafts.map((draft) => print({ ...draft, nodes: withStandIns(draft.nodes, lacks) }));
        return { files, missing: [...missing] };
      },
    },
  };
}
