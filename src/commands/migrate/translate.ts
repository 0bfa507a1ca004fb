import { compile, settlePhp, type Compilation } from "../convert/convert.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Flow } from "../../flow/flow.js";
import type { Input } from "../../apache/load/read-input.js";
import { SCRIPT_NAME } from "../../apache/load/site-files.js";
import type { ResolvedOptions } from "../../target/options.js";
import { withDescendants } from "../../apache/parse/syntax-tree.js";
import { poolCheck } from "../../apache/php/check-pools.js";
import { POOL_FOLDER } from "../../apache/php/pools.js";
import type { ConfigCheck, OutputTree } from "../../target/target.js";
import { planTrial, type InputPaths, type Trial } from "./trial/steps.js";
import { claimName } from "./claim-name.js";
import { findSecrets, findSecretsInFile } from "./find-secrets.js";
import { findSites, type FoundSite } from "./find-sites.js";
import { hiding } from "./hide-secrets.js";

export interface Translation {
  readonly targetName: string;
  readonly inputName: string;
  readonly output: OutputTree;
  /** For the PHP-FPM pools among its files. */
  readonly poolCheck: ConfigCheck | undefined;
  readonly trial: Trial | undefined;
  readonly sites: readonly FoundSite[];
  /** With their secrets hidden. */
  readonly diagnostics: readonly Diagnostic[];
  readonly sourceOf: (file: string) => string | undefined;
  readonly hide: (text: string) => string;
}

/** A value that comes from a variable or a macro shows as a secret only once it is expanded, so both forms are read. */
function secretsOf({ tree, context }: Compilation, texts: Iterable<string>): string[] {
  const expanded = withDescendants([
    ...(tree.server?.directives ?? []),
    ...tree.accessFiles.flatMap(({ directives }) => directives),
  ]);
  return [
    ...[...texts].flatMap(findSecretsInFile),
    ...expanded.flatMap(({ name, args }) => findSecrets([name, ...args.map(({ value }) => value)])),
    ...Object.entries(context.options.defines).flatMap((define) => findSecrets(["Define", ...define])),
  ];
}

function emitTree({ target, context }: Compilation, flow: Flow, sites: readonly FoundSite[]): OutputTree {
  if (target.emitTree) return target.emitTree(flow, context, sites);
  const path = `${claimName(target.name, new Set())}.conf`;
  return {
    files: [{ path, content: target.emit(flow, context), hosts: flow.hosts }],
    switchOver: [
      { text: `Install ${path} as the config of ${target.name}, and check it there.` },
      { text: `Stop Apache, start ${target.name}, and try each site.` },
    ],
    rollBack: [{ text: `Stop ${target.name} and start Apache, whose config is as you left it.` }],
  };
}

async function polished(
  { target: { polish }, context }: Compilation,
  output: OutputTree,
): Promise<OutputTree> {
  if (!polish) return output;
  const files = output.files.map(async (file) =>
    file.hosts ? { ...file, content: await polish(file.content, context.options) } : file,
  );
  return { ...output, files: await Promise.all(files) };
}

/** A site that the target refuses is left out like any broken one. Undefined when no site is left, or none is to blame. */
function emitSound(
  compilation: Compilation,
  flow: Flow,
  sites: readonly FoundSite[],
): Pick<Translation, "output" | "sites"> | undefined {
  const { diagnostics } = compilation.collector;
  const sound = sites.filter(({ hosts }) => hosts.length > 0);
  const earlier = diagnostics.length;
  const output = emitTree(compilation, flow, sound);
  const errors = diagnostics.slice(earlier).filter(({ severity }) => severity === "error");
  if (errors.length === 0) return { output, sites };

  const refused = sound.filter(({ owns }) => errors.some(owns));
  const hosts = flow.hosts.filter((host) => !refused.some((site) => site.hosts.includes(host)));
  if (hosts.length === 0 || !errors.every((error) => refused.some(({ owns }) => owns(error))))
    return undefined;
  return emitSound(
    compilation,
    { ...flow, hosts },
    sites.map((site) => (refused.includes(site) ? { ...site, hosts: [] } : site)),
  );
}

/** All of a migration that needs no output folder. `textsRead` fills as the input's files are read. */
export async function translate(
  input: Input,
  resolved: ResolvedOptions,
  textsRead: ReadonlyMap<string, string>,
  paths: InputPaths,
  onCompiled: () => void,
): Promise<Translation | Pick<Translation, "diagnostics">> {
  const { php, phpPools = php.startsWith("unix:") } = resolved.options;
  const compilation = settlePhp(
    compile(input, resolved, { skipBroken: true, purpose: "migrate" }),
    phpPools,
    true,
  );
  const { flow, context, target, tree, collector, broken } = compilation;
  onCompiled();
  const emitted =
    flow && emitSound(compilation, flow, findSites(flow.hosts, broken, tree, collector.diagnostics));

  const hosts = emitted?.sites.flatMap((site) => site.hosts) ?? [];
  const trial = emitted && planTrial(compilation, emitted.output, hosts, paths);

  // No report shows a site's scripts, and their code, read as config, makes secrets of ordinary words.
  const configs = [...textsRead].filter(
    ([path, text]) =>
      !SCRIPT_NAME.test(path) ||
      (tree.ownership?.isConfigText(text) ??
        tree.accessFiles.some(({ span }) => tree.sourceOf(span.file) === text)),
  );
  const hide = hiding(
    secretsOf(
      compilation,
      configs.map(([, text]) => text),
    ),
  );
  const diagnostics = collector.sorted().map((one) => ({
    ...one,
    message: hide(one.message),
    advice: hide(one.advice),
    ...(one.paste && { paste: one.paste.map(hide) }),
  }));
  if (!emitted) return { diagnostics };
  const output = await polished(compilation, emitted.output);
  const pools = (compilation.pools ?? []).map((file) => ({ ...file, path: `${POOL_FOLDER}/${file.path}` }));
  return {
    ...emitted,
    output: { ...output, files: [...output.files, ...pools] },
    poolCheck: context.php && poolCheck(context.php, pools),
    diagnostics,
    hide,
    trial,
    targetName: target.name,
    inputName: context.inputName,
    sourceOf: tree.sourceOf,
  };
}
