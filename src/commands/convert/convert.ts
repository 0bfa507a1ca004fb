import { caddy } from "../../../targets/caddy/index.js";
import { cloudflare } from "../../../targets/cloudflare/index.js";
import { nginx } from "../../../targets/nginx/index.js";
import { DiagnosticCollector } from "../../diagnostics/collector.js";
import { optionDiagnostics } from "../../diagnostics/diagnostics.js";
import type { Flow } from "../../flow/flow.js";
import { setAsideBroken, type BrokenHost, type Triage } from "../../apache/load/server/broken-hosts.js";
import { asClosure, isNested, withBroken } from "../../apache/load/close-broken.js";
import type { ConfigTree } from "../../apache/load/config-tree.js";
import { load } from "../../apache/load/load.js";
import { type Input } from "../../apache/load/read-input.js";
import { startOf, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { baseNameOf } from "../../paths.js";
import { lower } from "../../apache/lower/lower.js";
import {
  resolveOptions,
  type ConvertOptions,
  type OptionProblem,
  type ResolvedOptions,
  type TargetName,
} from "../../target/options.js";
import { optimise, PASSES, type Watcher } from "../../flow/passes/optimise.js";
import { phpDiagnostics } from "../../apache/php/diagnostics.js";
import { reportSharedSettings, withPools } from "../../apache/php/pools.js";
import { plan } from "../../apache/plan/plan.js";
import { withRedirectUrl } from "../../apache/plan/environment/redirect-url.js";
import { platformOf } from "../../apache/load/platform.js";
import type { Site } from "../../apache/site/site.js";
import {
  startOfInput,
  type Mapping,
  type OutputFile,
  type Target,
  type TargetContext,
} from "../../target/target.js";
import { unusedOptions, type Purpose } from "./unused-options.js";
import { VOCABULARY } from "../../apache/lower/directive-table.js";

const TARGETS: Readonly<Record<TargetName, Target>> = { nginx, caddy, cloudflare };

export interface ConvertResult {
  /** The target's config. Empty when any diagnostic is an error, and when there are `files`. */
  readonly output: string;
  /** The config, when it is several files, as with Cloudflare's `pages` format. */
  readonly files?: readonly { readonly path: string; readonly content: string }[];
  /** With `phpPools`: a file for each pool, for PHP-FPM's pool folder. */
  readonly pools?: readonly { readonly path: string; readonly content: string }[];
  /** When asked for: which lines of `output` came from where. Empty for a target that does not tell. */
  readonly sourceMap?: readonly Mapping[];
  /** Sorted by file and line, but for `php-settings-shared`, which comes first. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Converts the text of a `.htaccess` file or a server's config. It does no I/O, and reports bad input instead of throwing. */
export function convert(source: string, options: ConvertOptions = {}): ConvertResult {
  if (typeof source !== "string") return refuse([{ option: "source", problem: "must be a string" }]);
  return convertInput({ kind: "text", text: source }, options);
}

/** As `convert`, and lays out a Worker's code, which cannot be done without waiting. */
export async function convertText(
  source: string,
  options: ConvertOptions = {},
  wanted: { readonly sourceMap?: boolean } = {},
): Promise<ConvertResult> {
  const resolved = resolveOptions(options);
  if (typeof source !== "string" || "problems" in resolved) return convert(source, options);
  const compilation = compile({ kind: "text", text: source }, resolved);
  if (!wanted.sourceMap) return emitPolished(compilation);
  const sourceMap: Mapping[] = [];
  const result = await emitPolished({ ...compilation, context: { ...compilation.context, sourceMap } });
  return { ...result, sourceMap: result.output ? sourceMap : [] };
}

export function convertInput(input: Input, options: ConvertOptions): ConvertResult {
  const resolved = resolveOptions(options);
  return "problems" in resolved ? refuse(resolved.problems) : runPipeline(input, resolved);
}

export const runPipeline = (input: Input, resolved: ResolvedOptions): ConvertResult =>
  emit(compile(input, resolved));

export interface Compilation {
  /** Undefined when errors leave nothing to write. */
  readonly flow: Flow | undefined;
  readonly context: TargetContext;
  readonly target: Target;
  readonly tree: ConfigTree;
  readonly collector: DiagnosticCollector;
  /** The hosts that `skipBroken` left out of the Flow. */
  readonly broken: readonly BrokenHost[];
  /** The PHP-FPM pools that the Flow's scripts go to. */
  readonly pools?: readonly OutputFile[];
}

/** Runs every stage before the target's. With `skipBroken`, an error in one of a server's hosts costs only that host. */
export function compile(
  input: Input,
  { options: given, assumed }: ResolvedOptions,
  {
    skipBroken = false,
    optimises = true,
    purpose = "convert",
    watcher,
  }: {
    readonly skipBroken?: boolean;
    readonly optimises?: boolean;
    readonly purpose?: Purpose;
    readonly watcher?: Watcher | undefined;
  } = {},
): Compilation {
  const collector = new DiagnosticCollector();
  const { report, diagnostics } = collector;
  const target = typeof given.to === "string" ? TARGETS[given.to] : given.to;

  const named =
    input.kind === "text" && !assumed.has("fileName") ? { ...input, name: given.fileName } : input;
  const tree = load(named, given, report, VOCABULARY);
  const platform = platformOf(tree);
  const socket = (name: "php" | "cgi") => (assumed.has(name) ? platform : given)[name];
  const options = { ...given, php: socket("php"), cgi: socket("cgi") };

  /** An error in a nested access file closes its folder, and nothing else is said of that file. */
  const closed = new Set<string>();
  function closeBroken(site: Site): boolean {
    const errors = diagnostics.filter(
      ({ severity, file }) => severity === "error" && isNested(file, tree, site, options.base),
    );
    if (errors.length === 0) return false;
    for (const { file } of errors) closed.add(file);
    collector.withdraw(({ file, code }) => closed.has(file) && code !== "access-file-broken");
    for (const error of errors) report(asClosure(error));
    return true;
  }
  function lowered(): Site {
    const sound = closed.size > 0 ? withBroken(tree, closed) : tree;
    const site = lower(sound, report, target);
    return closeBroken(site) ? lowered() : site;
  }
  let site = lowered();
  const context = {
    options,
    assumed,
    inputName: nameOf(tree),
    diagnostics,
    report,
    readFile: tree.readFile,
    platform,
  };

  const triage = (): Triage =>
    skipBroken
      ? setAsideBroken(site, tree, diagnostics)
      : { sound: collector.hasErrors() ? undefined : site, broken: [] };
  const splitsFolders = optimises && target.splitsFolders === true && options.layout !== "snippet";
  const siteFiles = optimises && target.assumes === true && !options.exact ? tree.siteFiles : undefined;
  const planned = ({ sound }: Triage) => sound && plan(sound, options, report, { splitsFolders, siteFiles });
  // Other targets were never given these variables unasked.
  const redirectUrl = options.redirectUrl ?? (target.assumes ? undefined : false);

  // Planning can find errors of its own.
  let before = triage();
  let draft = planned(before);
  while (closeBroken(site)) {
    site = lowered();
    before = triage();
    draft = planned(before);
  }
  const after = triage();
  const flow = after.sound?.hosts.length === before.sound?.hosts.length ? draft : planned(after);
  const described = {
    file: (tree.server ?? tree.accessFiles[0])?.span.file ?? options.fileName,
    isServer: tree.server !== undefined,
    isText: input.kind === "text",
    hasDisk: input.fileSystem !== undefined,
  };
  unusedOptions({ options, assumed, purpose, input: described, flow }).forEach(report);
  return {
    flow: flow && optimises ? optimise(withRedirectUrl(flow, redirectUrl), PASSES, watcher) : flow,
    context,
    target,
    tree,
    collector,
    broken: after.broken,
  };
}

/** Gives each set of PHP settings a pool if `writesPools`, and otherwise warns that they will be shared. */
export function settlePhp(
  compilation: Compilation,
  writesPools: boolean,
  installsPools = false,
): Compilation {
  const { flow, context, target, tree } = compilation;
  if (!flow || !target.usesPhpPools) return compilation;
  if (!writesPools) reportSharedSettings(flow, tree, context);
  const pools = writesPools ? withPools(flow, tree, context) : undefined;
  if (installsPools && pools?.guessedVersion)
    context.report(phpDiagnostics["php-version-assumed"](startOfInput(context), pools.guessedVersion));
  return pools
    ? { ...compilation, flow: pools.flow, context: { ...context, php: pools.service }, pools: pools.files }
    : compilation;
}

/** It harms other sites than the one in hand. */
const isUrgent = ({ code }: Diagnostic): boolean => code === "php-settings-shared";

export function emit(compilation: Compilation): ConvertResult {
  const writesPools = compilation.context.options.phpPools ?? false;
  const { flow, context, target, collector, pools = [] } = settlePhp(compilation, writesPools);
  const files = flow && target.emitFiles?.(flow, context)?.map(({ path, content }) => ({ path, content }));
  const output = flow && !files ? target.emit(flow, context) : "";
  const diagnostics = collector.sorted().sort((a, b) => Number(isUrgent(b)) - Number(isUrgent(a)));
  return collector.hasErrors()
    ? { output: "", diagnostics }
    : { output, ...(files && { files }), ...(writesPools && { pools }), diagnostics };
}

export async function emitPolished(compilation: Compilation): Promise<ConvertResult> {
  const { target, context } = compilation;
  const result = emit(compilation);
  if (!result.output || !target.polish) return result;
  return { ...result, output: await target.polish(result.output, context.options) };
}

export function refuse(problems: readonly OptionProblem[]): ConvertResult {
  const raise = optionDiagnostics["option-invalid"];
  return {
    output: "",
    diagnostics: problems.map(({ option, problem }) => raise(startOf("<options>"), option, problem)),
  };
}

/** It never names the input's folder: the same site gives the same output wherever it lies. */
function nameOf({ accessFiles, server }: ConfigTree): string {
  if (server) return baseNameOf(server.span.file);
  const [first] = accessFiles;
  return first && accessFiles.length === 1 ? first.span.file : `${accessFiles.length} .htaccess files`;
}
