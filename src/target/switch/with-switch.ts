import type { Flow, Host } from "../../flow/flow.js";
import { DEBIAN } from "../platform.js";
import type { ConfigCheck, OutputTree, TargetContext, TargetSite } from "../target.js";
import { checkAccess, grantAccess } from "./access.js";
import { installCertbotPlugin, moveRenewal, prepareCertificates } from "./certificates.js";
import type { Change, JoinedChain, Move, NewServer } from "./change.js";
import { checkConfig, installConfig } from "./config.js";
import { handBack, handOver, mindSelinux, refuseUnsafeSwitch } from "./hand-over.js";
import { makeLogFolders, rotateLogs } from "./logs.js";
import { OwnPaths } from "./own-paths.js";
import { installPackages } from "./packages.js";
import { printScript, ROLL_BACK_SCRIPT, SWITCH_SCRIPT } from "./scripts.js";
import { checkServices, noteIdleServices, startServices } from "./services.js";
import { withFolders } from "../../flow/inspect.js";

type Stage = readonly ((move: Move) => readonly Change[])[];

/** It leaves Apache and the new server's config alone, so a trial can begin with it too. */
const PREPARATION: Stage = [
  noteIdleServices,
  installPackages,
  makeLogFolders,
  grantAccess,
  prepareCertificates,
  startServices,
  checkServices,
  checkAccess,
];

const TAKE_OVER: Stage = [
  installCertbotPlugin,
  installConfig,
  checkConfig,
  mindSelinux,
  handOver,
  moveRenewal,
  rotateLogs,
];

type Steps = Pick<OutputTree, "preparation" | "switchOver" | "rollBack" | "scripts">;
export type ConfigFiles = Omit<OutputTree, keyof Steps>;
type Emit<Result> = (flow: Flow, context: TargetContext, sites: readonly TargetSite[]) => Result;

/** The roll-back gives Apache its ports first, and then undoes the changes from last to first. */
function buildSteps(move: Move): Steps {
  const changesOf = (stage: Stage) => stage.flatMap((build) => build(move));
  const preparation = changesOf(PREPARATION);
  const changes = [...refuseUnsafeSwitch(move), ...preparation, ...changesOf(TAKE_OVER)];
  const switchOver = changes.map(({ step }) => step);
  const rollBack = [handBack(move), ...changes.flatMap(({ undo }) => undo ?? []).reverse()];
  const { title } = move.server;
  const switchScript = printScript(switchOver, {
    purpose: `Moves this server from Apache to ${title}.`,
    onFailure: `Mend it and run this again, or undo the earlier steps with ${ROLL_BACK_SCRIPT}.`,
    onSuccess: `${title} has taken over. Try each site. To go back, run ${ROLL_BACK_SCRIPT}.`,
  });
  const rollBackScript = printScript(rollBack, {
    purpose: `Moves this server from ${title} back to Apache.`,
    onFailure: "Mend it and run this again.",
    onSuccess: "Apache serves the sites again.",
  });
  const scripts = [
    { path: SWITCH_SCRIPT, content: switchScript },
    { path: ROLL_BACK_SCRIPT, content: rollBackScript },
    ...changes.flatMap(({ script }) => script ?? []),
  ];
  return { preparation: preparation.map(({ step }) => step), switchOver, rollBack, scripts };
}

/** The switch makes the joined certificates, so only their parts can be missing. */
function lookingForParts(check: ConfigCheck, chains: readonly JoinedChain[]): ConfigCheck {
  const { rehearse } = check;
  if (!rehearse) return check;
  return {
    ...check,
    rehearse(isReadable) {
      const rehearsal = rehearse(isReadable);
      const missing = rehearsal.missing.flatMap(
        (path) =>
          chains.find((chain) => chain.path === path)?.parts.filter((part) => !isReadable(part)) ?? path,
      );
      return { ...rehearsal, missing: [...new Set(missing)] };
    },
  };
}

/** Makes an `emitTree` from what writes a server's config, by adding the steps that put it in Apache's place. */
export const withSwitch =
  (server: NewServer, buildFiles: Emit<ConfigFiles>): Emit<OutputTree> =>
  (flow, context, sites) => {
    const paths = new OwnPaths(server);
    const moved = new Map(flow.hosts.map((host) => [host, paths.inHost(host)]));
    const originals = new Map([...moved].map(([original, host]) => [host, original]));
    const swap = (table: ReadonlyMap<Host, Host>, hosts: readonly Host[]) =>
      hosts.map((host) => table.get(host) ?? host);

    const hosts = [...moved.values()];
    const config = buildFiles(
      { ...flow, hosts },
      context,
      sites.map((site) => ({ ...site, hosts: swap(moved, site.hosts) })),
    );
    const { platform = DEBIAN } = context;
    const { chains } = paths;
    return {
      ...config,
      files: config.files.map((file) => ({ ...file, hosts: file.hosts && swap(originals, file.hosts) })),
      check: config.check && lookingForParts(config.check, chains),
      ...buildSteps({
        server,
        user: server.user(platform),
        platform,
        context,
        hosts: hosts.flatMap(withFolders),
        chains,
        files: config.files.map(({ path }) => path),
      }),
    };
  };
