import {
  aboutServer,
  aboutSite,
  TRIAL_HEADING,
  withSwitch,
  type ConfigFiles,
  type Draft,
  type Flow,
  type NewServer,
  type OutputFile,
  type OutputTree,
  type TargetContext,
  type TargetSite,
} from "../../../src/built-in.js";
import { printFile } from "../tree/print.js";
import { describeAssumptions } from "./heading.js";
import { buildSites } from "./index.js";
import { summariseCheck, withStandIns } from "./rehearsal.js";
import { directive, group, type Node } from "../tree/tree.js";
import { forTrial, TRIAL_COMMANDS } from "./trial.js";

const MAIN_FILE = "Caddyfile";
const SHARED_FILE = "shared.caddy";

const SERVER: NewServer = {
  title: "Caddy",
  name: "caddy",
  user: () => "caddy",
  startsAsRoot: false,
  readsPasswords: false,
  check: `caddy validate --config /etc/caddy/${MAIN_FILE} --adapter caddyfile`,
};

const print = ({ path, heading, nodes, diagnostics = [], hosts }: Draft<Node>): OutputFile => ({
  path,
  content: printFile(heading, nodes, diagnostics),
  hosts,
});

/** The `Caddyfile`, and a file for each site. */
function buildConfig(flow: Flow, context: TargetContext, sites: readonly TargetSite[]): ConfigFiles {
  const { globalOptions, shared, configs } = buildSites(flow.hosts, context);
  const sharedWithin = (site: TargetSite | undefined): Node[] =>
    shared
      .filter(({ hosts }) => site === sites.find((one) => hosts.every((host) => one.hosts.includes(host))))
      .map(({ node }) => node);
  const common: Draft<Node> = {
    path: SHARED_FILE,
    heading: ["What several sites import. A change here holds for all of them."],
    nodes: sharedWithin(undefined),
  };
  const commonDrafts = common.nodes.length > 0 ? [common] : [];
  const siteDrafts = sites.map((site): Draft<Node> => ({
    path: `sites/${site.name}.caddy`,
    ...aboutSite(context, site, describeAssumptions(context, site.hosts)),
    nodes: [
      ...sharedWithin(site),
      ...configs
        .filter(({ host }) => site.hosts.includes(host))
        .flatMap(({ snippets, blocks }) => [...snippets, ...blocks]),
    ],
  }));
  const imported = [common, ...siteDrafts].filter(({ nodes }) => nodes.length > 0);
  const main: Draft<Node> = {
    path: MAIN_FILE,
    ...aboutServer(context, sites),
    nodes: [
      ...globalOptions,
      group(imported.map(({ path }) => directive("import", path))),
      ...configs.flatMap(({ sharedBlocks }) => sharedBlocks),
    ],
  };
  const drafts = [main, ...commonDrafts, ...siteDrafts];

  return {
    files: drafts.map(print),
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

export const buildFiles: (flow: Flow, context: TargetContext, sites: readonly TargetSite[]) => OutputTree =
  withSwitch(SERVER, buildConfig);
