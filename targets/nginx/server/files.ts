import {
  aboutServer,
  aboutSite,
  assumptions,
  proversForHosts,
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
import { Builder } from "../tree/builder.js";
import { dollarFor, printFile, wholeConfig } from "./layout.js";
import { typeRows } from "../responses/media-types.js";
import { Rehearser } from "./rehearsal.js";
import { withInherited } from "./inherit.js";
import { withSameTables } from "./same-tables.js";
import { withScriptFile } from "./script-file.js";
import { buildServer } from "./server.js";
import { withSharedFiles } from "./shared-files.js";
import { joinTwins } from "./twins.js";
import { STANDARD_PARAMETERS } from "../serving/standard-parameters.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { commonTypes } from "./type-file.js";
import { forTrial, TRIAL_COMMANDS } from "./trial.js";
import { buildConditional } from "../rules/conditions.js";

const MAIN_FILE = "nginx.conf";

const SERVER: NewServer = {
  title: "NGINX",
  name: "nginx",
  user: ({ nginxUser }) => nginxUser,
  startsAsRoot: true,
  readsPasswords: true,
  check: "nginx -t",
  certbotPlugin: "nginx",
};

const cgiVariables = (): Draft<Node> => ({
  path: "fastcgi_params",
  heading: ["The standard CGI variables."],
  nodes: STANDARD_PARAMETERS,
});

const mediaTypes = (types: ReadonlyMap<string, string>): Draft<Node> => ({
  path: "mime.types",
  heading: ["Media types by file extension, as Apache gives them."],
  nodes: [block(["types"], typeRows(types))],
});

const print = ({ path, heading, nodes, diagnostics = [], hosts }: Draft<Node>): OutputFile => ({
  path,
  content: printFile(heading, nodes, diagnostics),
  hosts,
});

/** `nginx.conf`, a file for each site, and what they include. */
function buildConfig(flow: Flow, context: TargetContext, sites: readonly TargetSite[]): ConfigFiles {
  const whole: TargetContext = { ...context, options: { ...context.options, layout: "full" } };
  const nextProver = proversForHosts();
  const types = commonTypes(flow.hosts);
  const { common, hosts } = withSameTables(
    sites.flatMap((site) =>
      site.hosts.map((host) => {
        const builder = new Builder(host, whole, nextProver(), buildConditional);
        builder.typeFile = types;
        return { server: buildServer(builder, flow.hosts), http: builder.http };
      }),
    ),
  );
  const built = sites.map((site) => {
    const own = hosts.splice(0, site.hosts.length);
    return {
      site,
      http: own.flatMap(({ http }) => http),
      servers: joinTwins(own.map(({ server }) => server)),
    };
  });
  const inherited = withInherited(built.flatMap(({ servers }) => servers));
  const scripts = withScriptFile(inherited.servers);
  const { files, servers: insides } = withSharedFiles(scripts.blocks);
  // Only now have all the warnings been raised.
  const siteDrafts = built.map(({ site, http, servers }): Draft<Node> => ({
    path: `sites/${site.name}.conf`,
    ...aboutSite(context, site, assumptions(context, site.hosts)),
    nodes: [...http, ...insides.splice(0, servers.length).map((inside) => block(["server"], inside))],
  }));
  const sharedDrafts = [...scripts.files, ...files].map((file): Draft<Node> => ({
    ...file,
    heading: ["This is included in several places, so a change here is a change to them all."],
  }));
  const everything = [...common, ...[...siteDrafts, ...sharedDrafts].flatMap(({ nodes }) => nodes)];
  const includes = group(
    siteDrafts.map(({ path }) => directive("include", path)),
    { reason: "In Apache's order, which decides between wildcard names." },
  );
  const main: Draft<Node> = {
    path: MAIN_FILE,
    ...aboutServer(context, sites),
    nodes: wholeConfig(
      context,
      [...inherited.http, ...dollarFor(everything), ...common, includes],
      [directive("error_log", "/var/log/nginx/error.log")],
      everything,
    ),
  };
  const drafts = [main, ...siteDrafts, ...sharedDrafts, mediaTypes(types), cgiVariables()];

  return {
    files: drafts.map(print),
    trial: (ports) => ({
      files: drafts.map((draft) =>
        print({ ...draft, heading: [TRIAL_HEADING], nodes: forTrial(draft.nodes, ports) }),
      ),
      ...TRIAL_COMMANDS,
    }),
    check: {
      command: ["nginx", "-t", "-e", "stderr", "-p", ".", "-c", MAIN_FILE],
      install: "Install the nginx package, as with: sudo apt-get install nginx",
      summarise: (printed) => printed.replace(/^[\d/]+ [\d:]+ (\[\w+\]) \d+#\d+:/gm, "$1"),
      rehearse(isReadable) {
        const rehearser = new Rehearser(
          drafts.flatMap(({ nodes }) => nodes),
          isReadable,
        );
        const files = drafts.map((draft) => print({ ...draft, nodes: rehearser.rewrite(draft.nodes) }));
        return { files: [...files, ...rehearser.files], missing: [...rehearser.missing] };
      },
    },
  };
}

export const buildFiles: (flow: Flow, context: TargetContext, sites: readonly TargetSite[]) => OutputTree =
  withSwitch(SERVER, buildConfig);
