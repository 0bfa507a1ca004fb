import type { Compilation } from "../../convert/convert.js";
import { optionDiagnostics } from "../../../diagnostics/diagnostics.js";
import type { Host } from "../../../flow/flow.js";
import { listenerOn } from "../../../flow/sockets.js";
import {
  startOfInput,
  type Instruction,
  type OutputFile,
  type OutputTree,
  type TrialPort,
} from "../../../target/target.js";
import { words } from "../../../target/switch/shell.js";
import { planTrialPorts, realPortOf, TRIAL_FOLDER } from "../../../target/trial-ports.js";
import type { TrialReport } from "../reports/report.js";

/** The new server on ports of its own, while Apache runs. */
export interface Trial extends Omit<TrialReport, "files"> {
  readonly files: readonly OutputFile[];
}

/** Absolute, since the commands run in the output folder. */
export interface InputPaths {
  readonly input: string;
  readonly sysroot: string | undefined;
}

const reachable = (address: string): string =>
  ({ "": "127.0.0.1", "0.0.0.0": "127.0.0.1", "[::]": "[::1]" })[address] ?? address;

/** What lets `verify` read the config as `migrate` did. It reads none that has errors. */
function inputWords(
  { context: { options }, collector }: Compilation,
  { input, sysroot }: InputPaths,
): string[] {
  if (collector.hasErrors()) return [];
  return [
    input,
    ...(sysroot === undefined ? [] : ["--sysroot", sysroot]),
    ...(options.kind === "auto" ? [] : ["--kind", options.kind]),
    ...(options.skipMissing ? ["--skip-missing"] : []),
    ...options.modules.map((name) => `--module=${name}`),
    ...Object.entries(options.defines).map(([name, value]) => `--define=${name}=${value}`),
  ];
}

function comparisons(
  hosts: readonly Host[],
  ports: readonly TrialPort[],
  input: readonly string[],
): Instruction[] {
  const steps = hosts.flatMap(({ server }) =>
    ports.flatMap((trial) => {
      const port = realPortOf(trial);
      const isTwin = trial.socket.startsWith("[::]") && listenerOn(server, String(port));
      if (isTwin || !listenerOn(server, trial.socket)) return [];
      const scheme = trial.usesTls ? "https" : "http";
      const name = server.names
        .map((one) => one.replace(/[*?]/g, "x"))
        .find((one) => /^\w[\w.-]*$/.test(one));
      // Both get the Host header of a real visit, so redirects and scripts see the real port.
      const host = (name ?? "localhost") + (port === (trial.usesTls ? 443 : 80) ? "" : `:${port}`);
      const command = [
        ...["a2n", "verify", ...input],
        ...["--old", `${scheme}://${reachable(trial.socket.replace(/:?\d+$/, ""))}:${port}`],
        ...["--new", `${scheme}://${reachable(trial.address)}:${trial.port}`],
        ...["--host", host, ...(trial.usesTls ? ["--insecure"] : [])],
      ];
      return {
        text: `Compare the answers for ${scheme}://${host}.`,
        command: words(command),
      };
    }),
  );
  return [...new Map(steps.map((step) => [step.command, step])).values()];
}

/** A server's config has its own ports, so `listen` asks for a trial. */
export function planTrial(
  compilation: Compilation,
  output: OutputTree,
  hosts: readonly Host[],
  paths: InputPaths,
): Trial | undefined {
  const { context, tree } = compilation;
  if (!tree.server || !output.trial || context.options.listen.length === 0) return undefined;
  const config = output.files.map(({ content }) => content).join("\n");
  const { ports, unused } = planTrialPorts(hosts, context.options.listen, config);
  for (const wish of unused) {
    context.report(
      optionDiagnostics["option-unused"](
        { ...startOfInput(context), file: tree.server.span.file },
        `--listen ${wish}`,
        "a trial takes one port for each of Apache's, and none that Apache or the trial already has",
      ),
    );
  }
  const { files, start, stop } = output.trial(ports);
  const pairs = ports.map(({ socket, address, port }) => `${address}:${port} for Apache's ${socket}`);
  return {
    ports,
    files: files.map(({ path, content }) => ({ path: `trial/${path}`, content })),
    steps: [
      ...(output.preparation ?? []),
      {
        text: "Copy the trial's config to a folder of its own, which also takes its logs.",
        command: `sudo install -d -m 755 ${TRIAL_FOLDER} && sudo cp -r trial/. ${TRIAL_FOLDER}/`,
      },
      {
        text: `Start it on ${pairs.join(", ")}. It uses the live sites' files and databases.`,
        command: start,
      },
      ...comparisons(hosts, ports, inputWords(compilation, paths)),
    ],
    stop: [
      { text: "Stop the trial.", command: stop },
      {
        text: "Remove its config and logs. What the first steps installed stays, for the switch.",
        command: `sudo rm -rf ${TRIAL_FOLDER}`,
      },
    ],
  };
}
