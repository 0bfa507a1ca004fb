import type { Capacity } from "./capacity.js";
import { quoteIni, type IniEntry } from "./ini-file.js";
import type { PoolSetting } from "./setting-sets.js";

/** What all of a server's pools have in common. */
export interface PoolBasis extends Capacity {
  readonly user: string;
  readonly group: string;
  /** The web server's user. */
  readonly socketOwner: string;
  readonly socketFolder: string;
  readonly ini: readonly IniEntry[];
  /** Whether Apache is known to have run mod_php, which reads no `.user.ini`. */
  readonly ignoresUserIni: boolean;
  /** The endings of scripts' names, where PHP-FPM's own list is too short. None stands for any. */
  readonly extensions: readonly string[] | undefined;
}

export interface Pool {
  readonly name: string;
  readonly socket: string;
  readonly lines: readonly string[];
}

/** PHP-FPM reads a line at a time, and puts the pool's name for `$pool` however that is quoted. */
export const fitsInPool = (value: string): boolean => !/\$pool|(?!\t)\p{Cc}/u.test(value);

const comment = (words: string): string => `; ${words.replace(/\p{Cc}/gu, " ")}`;
const isComment = (line: string): boolean => line.startsWith(";");

const settingLine = (name: string, source: string, admin: boolean): string =>
  `php_${admin ? "admin_" : ""}value[${name}] = ${source}`.trimEnd();

/** Each run of lines from one file gets its name. */
const underSources = (entries: readonly { file: string | undefined; line: string }[]): string[] =>
  entries.flatMap(({ file, line }, at) =>
    file === undefined || file === entries[at - 1]?.file ? [line] : [comment(`From ${file}`), line],
  );

function bodyOf(basis: PoolBasis, settings: readonly PoolSetting[]): string[] {
  const isSet = (name: string): boolean => settings.some((setting) => setting.name === name);
  // Both lists of disabled functions hold.
  const inherited = basis.ini.filter(({ name }) => !isSet(name) || name.startsWith("disable_"));
  return [
    `listen.owner = ${quoteAccount(basis.socketOwner)}`,
    `listen.group = ${quoteAccount(basis.group)}`,
    `user = ${quoteAccount(basis.user)}`,
    `group = ${quoteAccount(basis.group)}`,
    comment("As many requests at once as Apache took."),
    // Under `ondemand`, requests that arrive together start too few workers, and wait.
    "pm = dynamic",
    `pm.max_children = ${basis.workers}`,
    `pm.min_spare_servers = ${Math.min(3, basis.workers)}`,
    `pm.max_spare_servers = ${Math.min(5, basis.workers)}`,
    ...(basis.requestsPerWorker ? [`pm.max_requests = ${basis.requestsPerWorker}`] : []),
    ...(basis.extensions ? [["security.limit_extensions =", ...basis.extensions].join(" ")] : []),
    ...(basis.ignoresUserIni && !isSet("user_ini.filename")
      ? [comment("Apache read no .user.ini files."), settingLine("user_ini.filename", "", true)]
      : []),
    ...underSources([
      ...inherited.map(({ name, source, file }) => ({ file, line: settingLine(name, source, false) })),
      ...settings.map(({ name, value, admin, origin }) => ({
        file: origin?.span.file,
        line: settingLine(name, quoteIni(value), admin),
      })),
    ]),
  ];
}

/** Bare, a word such as `no` or `E_ALL` would be read as something else. */
const quoteAccount = (name: string): string =>
  /^(?:www-data|apache|nginx|caddy)$/.test(name) ? name : quoteIni(name);

/** FNV-1a. */
function fingerprint(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(36).slice(-8);
}

/** The name of the config file that a pool is for, or of the folder that holds its `.htaccess`. */
function labelOf(settings: readonly PoolSetting[]): string {
  const files = settings.flatMap(({ origin }) => origin?.span.file ?? []);
  const deepest = files.toSorted((a, b) => a.split("/").length - b.split("/").length).at(-1);
  const name = deepest?.split("/").findLast((part) => !part.startsWith(".")) ?? "";
  const words = name
    .toLowerCase()
    .replace(/\.conf$/, "")
    .match(/[a-z\d]+/g) ?? [deepest ? "site" : "main"];
  return words.join("-").slice(0, 24);
}

/** Its name ends in a fingerprint of what it says, so that it takes the place of no other run's pool. */
export function buildPool(
  basis: PoolBasis,
  settings: readonly PoolSetting[],
  taken: ReadonlySet<string>,
): Pool {
  const body = bodyOf(basis, settings);
  let name = `a2n-${labelOf(settings)}-${fingerprint(body.filter((line) => !isComment(line)).join("\n"))}`;
  while (taken.has(name)) name += "x";
  const socket = `${basis.socketFolder}/${name}.sock`;
  return { name, socket, lines: [`[${name}]`, `listen = ${quoteIni(socket)}`, ...body] };
}

/** Whether a target's config sends scripts to one of these pools, outside its comments. */
export const namesPool = (config: string): boolean => /^[^#\n]*\/a2n-[a-z\d-]+\.sock/m.test(config);
