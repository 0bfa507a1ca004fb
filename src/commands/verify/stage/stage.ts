import { resolve } from "node:path";
import { compile, emit, emitPolished, refuse } from "../../convert/convert.js";
import { DiagnosticCollector } from "../../../diagnostics/collector.js";
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import { inputAt } from "../../convert/convert-path.js";
import { disk } from "../../../disk/disk.js";
import type { Flow } from "../../../flow/flow.js";
import type { Disk } from "../../../flow/interpret/disk.js";
import type { ConfigTree } from "../../../apache/load/config-tree.js";
import { attempt, FileSystemError } from "../../../apache/load/file-system.js";
import type { Input } from "../../../apache/load/read-input.js";
import { sysrootMounts } from "../../../apache/load/server/server-files.js";
import { ACCESS_FILE_NAME } from "../../../apache/load/walk-folders.js";
import { lower } from "../../../apache/lower/lower.js";
import { resolveOptions, type ConvertOptions, type Options } from "../../../target/options.js";
import { namesPool } from "../../../apache/php/pool-file.js";
import { plan } from "../../../apache/plan/plan.js";
import { startApache } from "./apache.js";
import { BackEnds } from "./back-ends.js";
import { startCaddy } from "./caddy.js";
import { makeCertificate } from "./certificate.js";
import { StageError } from "./errors.js";
import { requireProgram } from "./installed.js";
import { Mirror } from "./mirror.js";
import { startNginx } from "./nginx.js";
import type { Endpoint } from "./ports.js";
import { createScriptResponder } from "./script-responder.js";
import type { StandIns } from "./stand-ins.js";
import { accessFilesOf, rootsOf, variablesOf } from "./survey.js";
import { Workspace } from "./workspace.js";

export interface Stage {
  readonly apache: Endpoint;
  readonly target: Endpoint;
  /** Unoptimised, with the real server's paths. Its hosts have the record of what the output assumes. */
  readonly flow: Flow;
  /** `flow` has CGI programs closed. This one runs them, if Apache has a module for that. */
  readonly flowWithCgi?: Flow | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** The site's files, as paths on the real server. */
  readonly files: readonly string[];
  /** It takes the real server's paths. */
  readonly disk: Disk;
  stop(): Promise<void>;
}

type StageOptions = ConvertOptions & {
  /** The path of the target's config, in place of a fresh conversion. */
  readonly config?: string | undefined;
  /** More files to pretend: paths on the real server, or from the document root. */
  readonly extraFiles?: readonly string[] | undefined;
};

const TARGETS = {
  nginx: { title: "NGINX", start: startNginx },
  caddy: { title: "Caddy", start: startCaddy },
} as const;

function readConfig(path: string): string {
  const text = attempt(() => disk.readFile(path));
  if (text instanceof FileSystemError) throw new StageError(`Cannot read ${path}: ${text.message}.`);
  return text;
}

function mirrorSite(
  workspace: Workspace,
  source: Input,
  tree: ConfigTree,
  options: Options,
  extraFiles: readonly string[],
): Mirror {
  const siteFolder = resolve(options.root, options.base.slice(1));
  // Under any other name a file is a copy, and its neighbours need not belong to the site.
  const isInSite =
    !tree.server &&
    (source.kind === "folder" || (source.kind === "file" && source.name === ACCESS_FILE_NAME));
  const mirror = new Mirror(workspace, [
    ...(isInSite ? [{ serverPath: siteFolder, localPath: disk.realPath(source.folder) }] : []),
    ...sysrootMounts(options.sysroot, disk),
  ]);
  const roots = tree.server ? rootsOf(tree.server) : [options.root];
  for (const root of roots) mirror.addRoot(root);
  for (const folder of tree.server ? roots : isInSite ? [siteFolder] : []) mirror.copyTree(folder);
  for (const path of extraFiles) {
    const realPath = resolve(roots[0] ?? options.root, path);
    if (path.endsWith("/")) workspace.makeFolder(mirror.pathOf(realPath));
    else mirror.addStub(realPath);
  }
  return mirror;
}

/** Starts private copies of Apache and the target, both serving a mirror of the site. */
export async function startStage(
  input: string,
  { config, extraFiles = [], ...given }: StageOptions = {},
): Promise<Stage> {
  const resolved = resolveOptions(given);
  if ("problems" in resolved)
    throw new StageError("The options are not valid.", refuse(resolved.problems).diagnostics);
  const { options } = resolved;
  if (options.to !== "nginx" && options.to !== "caddy")
    throw new StageError("Only nginx and caddy can be run beside Apache.");
  const { title, start } = TARGETS[options.to];
  requireProgram("Apache");
  requireProgram(title);

  const source = inputAt(input, disk);
  // The stand-in for PHP sees only the settings that come with a request.
  const withoutPools = { ...resolved, options: { ...options, phpPools: false } };
  const compilation = compile(source, withoutPools, { purpose: config === undefined ? "convert" : "check" });
  const { tree } = compilation;
  const { output, diagnostics } =
    config === undefined
      ? await emitPolished(compilation)
      : { output: readConfig(config), diagnostics: compilation.collector.sorted() };
  if (diagnostics.some(({ severity }) => severity === "error"))
    throw new StageError("The config could not be converted.", diagnostics);
  const { report } = new DiagnosticCollector();
  // A config of the user's is taken to assume what a fresh one would, if its heading says that it assumes.
  const assumes = output.includes("--exact");
  if (assumes && config !== undefined) emit(compilation);
  const hosts = plan(lower(tree, report), options, report).hosts.map((host, at) => ({
    ...host,
    assumptions: assumes ? compilation.flow?.hosts[at]?.assumptions : undefined,
  }));
  const flow = { hosts };
  const flowWithCgi = ["cgi", "cgid", "status"].some((name) => tree.modules.has(name))
    ? plan(lower(tree, report, { runsCgi: true, showsStatus: true }), options, report)
    : undefined;

  const workspace = new Workspace();
  try {
    const mirror = mirrorSite(workspace, source, tree, options, extraFiles);
    const accessFiles = accessFilesOf(tree, options.root);
    const variables = variablesOf([
      ...(tree.server?.directives ?? []),
      ...accessFiles.flatMap(({ directives }) => directives),
    ]);
    let certificate: string | undefined;
    const standIns: StandIns = {
      workspace,
      mirror,
      backEnds: new BackEnds(
        workspace,
        flow.hosts.flatMap(({ proxying }) => proxying.pools),
      ),
      scripts: `127.0.0.1:${await workspace.listen(createScriptResponder(mirror, variables, !namesPool(output)))}`,
      certificate: () => (certificate ??= makeCertificate(workspace)),
      passwordFiles: new Set(
        flow.hosts
          .flatMap(({ steps }) => steps)
          .flatMap(({ actions }) => actions)
          .flatMap((action) => (action.kind === "authenticate" ? action.userFile : [])),
      ),
      keep: (path) => mirror.keep(path, tree.readFile(path)),
    };

    const target = await start(output, standIns);
    // Access files say nothing of ports, so Apache takes the target's.
    const listeners = tree.server
      ? flow.hosts.flatMap(({ server }) => server.listeners)
      : target.pairs().map(([port]) => ({ port, usesTls: target.port("https", port) !== undefined }));
    const apache = await startApache({ tree, options, listeners, accessFiles }, standIns);
    return {
      apache,
      target,
      flow,
      flowWithCgi,
      diagnostics,
      files: mirror.files,
      disk: mirror.disk,
      stop: () => workspace.stop(),
    };
  } catch (error) {
    await workspace.stop();
    const isSystemError = error instanceof Error && "syscall" in error;
    throw isSystemError
      ? new StageError(`The private copy of the site could not be made: ${error.message}`)
      : error;
  }
}
