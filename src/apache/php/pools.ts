import { all, type Case } from "../../flow/condition.js";
import type { Flow, Host } from "../../flow/flow.js";
import { takesSettings } from "../../flow/php.js";
import { choice, constantOf, text } from "../../flow/text.js";
import type { ConfigTree } from "../load/config-tree.js";
import { DEBIAN, type PhpService } from "../../target/platform.js";
import { Prover, proversForHosts } from "../../flow/prove/prover.js";
import { scriptExtensions } from "../../flow/reduce/php-fpm.js";
import { startOfInput, type OutputFile, type TargetContext } from "../../target/target.js";
import { capacityOf } from "./capacity.js";
import { carriedIni, spanOf } from "./carry-ini.js";
import { phpDiagnostics } from "./diagnostics.js";
import { findInstallation } from "./installation.js";
import { buildPool, fitsInPool, type Pool, type PoolBasis } from "./pool-file.js";
import { settingSets, type PoolSetting } from "./setting-sets.js";
import { withFolders } from "../../flow/inspect.js";

export const POOL_FOLDER = "php-fpm";
const MOST_PASTED = 3;

export interface Pools {
  readonly flow: Flow;
  /** By their base names. */
  readonly files: readonly OutputFile[];
  readonly service: PhpService;
  /** Given when nothing shows the version of PHP that `service` names. */
  readonly guessedVersion: string | undefined;
}

const scriptHosts = ({ hosts }: Flow): Host[] =>
  hosts
    .flatMap(withFolders)
    .filter(({ serving }) => serving.handler.some(({ value }) => takesSettings(value)));

const keyOf = (settings: readonly PoolSetting[]): string =>
  JSON.stringify(settings.map(({ name, value, admin }) => JSON.stringify([name, value, admin])).sort());

function basisOf(
  tree: ConfigTree,
  { options, platform = DEBIAN }: TargetContext,
): Omit<PoolBasis, "socketFolder"> {
  return {
    ...capacityOf(tree, platform),
    user: platform.apacheUser,
    group: platform.apacheGroup,
    socketOwner: options.to === "caddy" ? "caddy" : platform.nginxUser,
    ini: [],
    ignoresUserIni:
      tree.server?.isWhole === true && ["php", "php7", "php5"].some((name) => tree.modules.has(name)),
    extensions: undefined,
  };
}

/** Drops each case whose requests would reach the same pool without it. */
function shortest(prover: Prover, cases: readonly Case<string>[]): Case<string>[] {
  const kept: Case<string>[] = [];
  for (const entry of cases.toReversed()) {
    const next = kept.find(({ when }) => prover.canHold(all(entry.when, when)));
    if (next?.value !== entry.value || !prover.implies(entry.when, next.when)) kept.unshift(entry);
  }
  return kept;
}

function sentTo(host: Host, cases: readonly Case<string>[], isPooled: boolean): Host {
  const address = cases.at(-1)?.value ?? "";
  const pool = choice(
    "php_pool",
    cases.map((entry) => ({ ...entry, value: text(entry.value) })),
  );
  const handler = host.serving.handler.map((entry) =>
    entry.value.kind === "php" && takesSettings(entry.value)
      ? { ...entry, value: { ...entry.value, address, isPooled } }
      : entry,
  );
  const phpPool = constantOf(pool) === undefined ? pool : undefined;
  return { ...host, serving: { ...host.serving, handler, phpSettings: [], phpPool } };
}

function writable(settings: readonly PoolSetting[], context: TargetContext): PoolSetting[] {
  return settings.filter(({ name, value, origin }) => {
    const span = origin?.span ?? startOfInput(context);
    if (name.startsWith("disable_") && value)
      context.report(phpDiagnostics["php-functions-disabled"](span, name));
    if (!fitsInPool(value)) context.report(phpDiagnostics["php-setting-unwritable"](span, name));
    return fitsInPool(value);
  });
}

/**
 * A setting that comes with a request stays in PHP-FPM's worker. So each set of settings gets a pool, and each
 * script goes to its own. Undefined when PHP-FPM's stock pool will do.
 */
export function withPools(flow: Flow, tree: ConfigTree, context: TargetContext): Pools | undefined {
  const { options, assumed, report, platform = DEBIAN } = context;
  const hosts = scriptHosts(flow);
  if (hosts.length === 0) return undefined;
  const installation = findInstallation(tree, platform, options);
  const ini = carriedIni(tree, installation, report);
  const keepsPool = !assumed.has("php");
  if (keepsPool && ini[0]) {
    const names = ini.map(({ name }) => name).join(", ");
    report(phpDiagnostics["php-pool-kept"](spanOf(ini[0]), options.php, names));
  }
  const hasSettings = hosts.some(({ serving }) => serving.phpSettings.length > 0);
  if (!hasSettings && (keepsPool || (!tree.server?.isWhole && ini.length === 0))) return undefined;

  const basis: PoolBasis = {
    ...basisOf(tree, context),
    socketFolder: /^unix:(.*)\//.exec(options.php)?.[1] ?? installation.socketFolder,
    ini,
    extensions: scriptExtensions(new Prover(), hosts),
  };
  const pools = new Map<string, Pool>();
  const names = new Set<string>();
  const addressOf = (stated: readonly PoolSetting[]): string => {
    const settings = writable(stated, context);
    if (settings.length === 0 && keepsPool) return options.php;
    const pool = pools.get(keyOf(settings)) ?? buildPool(basis, settings, names);
    pools.set(keyOf(settings), pool);
    names.add(pool.name);
    return `unix:${pool.socket}`;
  };
  const nextProver = proversForHosts();
  const pooled = new Set(hosts);
  const send = (whole: Host): Host => {
    const folders = whole.folders?.map((part) => ({ ...part, host: send(part.host) }));
    const host = folders ? { ...whole, folders } : whole;
    if (!pooled.has(whole)) return host;
    const prover = nextProver();
    const sets = settingSets(prover, host.serving);
    if (!sets) {
      const span = host.serving.phpSettings[0]?.origin?.span ?? startOfInput(context);
      report(phpDiagnostics["php-settings-too-varied"](span));
      return host;
    }
    const cases = sets.map(({ when, value }) => ({ when, value: addressOf(value) }));
    return sentTo(host, shortest(prover, cases), !cases.some(({ value }) => value === options.php));
  };
  const sent = { ...flow, hosts: flow.hosts.map(send) };
  if (pools.size === 0) return undefined;

  const { guessedVersion, unit, program, poolFolder } = installation;

  const files = [...pools.values()].map(({ name, lines }) => ({
    path: `${name}.conf`,
    content: ["; A PHP-FPM pool, written by a2n.", ...lines, ""].join("\n"),
  }));
  const service: PhpService = {
    package: installation.package,
    unit,
    program,
    poolFolder,
    poolFiles: files.map(({ path }) => `${POOL_FOLDER}/${path}`),
    sockets: [...pools.values()].map(({ socket }) => socket),
    user: basis.user,
    group: basis.group,
  };
  return { flow: sent, files, service, guessedVersion };
}

/** For output that sends its settings with each request. */
export function reportSharedSettings(flow: Flow, tree: ConfigTree, context: TargetContext): void {
  const hosts = scriptHosts(flow).filter(({ serving }) => serving.phpSettings.length > 0);
  const stated = hosts.flatMap(({ serving }) => serving.phpSettings);
  if (!stated[0]) return;
  const prover = new Prover();
  const sets = new Map<string, readonly PoolSetting[]>();
  for (const { serving } of hosts) {
    if (sets.size >= MOST_PASTED) break;
    for (const { value } of settingSets(prover, serving) ?? [])
      if (value.length > 0) sets.set(keyOf(value), value);
  }
  const { php } = context.platform ?? DEBIAN;
  const basis = { ...basisOf(tree, context), socketFolder: php.replace(/^unix:|\/[^/]*$/g, "") };
  const paste = [...sets.values()].slice(0, MOST_PASTED).flatMap((settings) => {
    const fitting = settings.filter(({ value }) => fitsInPool(value));
    return buildPool(basis, fitting, new Set()).lines.filter((line) => !/^; (?!From )/.test(line));
  });
  const names = [...new Set(stated.map(({ name }) => name))].join(", ");
  const span = stated[0].origin?.span ?? startOfInput(context);
  context.report({ ...phpDiagnostics["php-settings-shared"](span, names), paste });
}
