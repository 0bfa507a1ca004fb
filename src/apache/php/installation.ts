import type { ConfigTree } from "../load/config-tree.js";
import { resolvePath } from "../../paths.js";
import type { Options } from "../../target/options.js";
import type { Platform, PhpService } from "../../target/platform.js";

/** Debian 12's. */
const USUAL_VERSION = "8.2";
const VERSION = /^\d+\.\d+$/;

/** Where PHP reads its settings: the first of `files` that is there, then `scanned`. */
export interface IniPlaces {
  readonly files: readonly string[];
  readonly scanned: string;
}

export interface Installation extends Pick<PhpService, "package" | "unit" | "program" | "poolFolder"> {
  /** Given when nothing shows the version. */
  readonly guessedVersion?: string | undefined;
  readonly socketFolder: string;
  readonly apacheIni: IniPlaces;
  readonly fpmIni: IniPlaces;
  /** Where the files lie that PHP-FPM will scan once it is installed. */
  readonly moduleIniFolder?: string | undefined;
}

/** The arguments of the last such directive outside every section. */
export const argumentsOf = ({ server }: ConfigTree, name: RegExp): string[] =>
  server?.directives.findLast((one) => name.test(one.name))?.args.map(({ value }) => value) ?? [];

function versionOfModule(tree: ConfigTree): string | undefined {
  const files = (tree.server?.directives ?? [])
    .filter(({ name }) => /^loadmodule$/i.test(name))
    .map(({ args }) => args[1]?.value);
  return /libphp(\d+\.\d+)\.so/.exec(files.join(" "))?.[1];
}

function versionOnDisk({ listFolder }: ConfigTree, use: string): string | undefined {
  return listFolder("/etc/php")
    .filter((name) => VERSION.test(name) && listFolder(`/etc/php/${name}`).includes(use))
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .at(-1);
}

/** Finds PHP as the server shows it. */
export function findInstallation(tree: ConfigTree, { family }: Platform, options: Options): Installation {
  const [iniFolder] = argumentsOf(tree, /^phpinidir$/i).map((path) =>
    resolvePath(tree.server?.serverRoot ?? "/", path),
  );
  const named = iniFolder === undefined ? [] : [iniFolder, `${iniFolder}/php.ini`];
  if (family === "redhat") {
    const fpmIni = { files: ["/etc/php.ini"], scanned: "/etc/php.d" };
    return {
      package: "php-fpm",
      unit: "php-fpm",
      program: "php-fpm",
      poolFolder: "/etc/php-fpm.d",
      socketFolder: "/run/php-fpm",
      apacheIni: { ...fpmIni, files: [...named, ...fpmIni.files] },
      fpmIni,
    };
  }
  const ofApache = versionOfModule(tree) ?? versionOnDisk(tree, "apache2");
  const shown =
    options.phpVersion ??
    /php(\d+\.\d+)-fpm/.exec(options.php)?.[1] ??
    ofApache ??
    versionOnDisk(tree, "fpm");
  const version = shown ?? USUAL_VERSION;
  const folder = `/etc/php/${version}`;
  const apacheFolder = `/etc/php/${ofApache ?? version}/apache2`;
  return {
    package: `php${version}-fpm`,
    unit: `php${version}-fpm`,
    program: `php-fpm${version}`,
    poolFolder: `${folder}/fpm/pool.d`,
    guessedVersion: shown ? undefined : version,
    socketFolder: "/run/php",
    apacheIni: { files: [...named, `${apacheFolder}/php.ini`], scanned: `${apacheFolder}/conf.d` },
    fpmIni: {
      // The package starts from the second.
      files: [`${folder}/fpm/php.ini`, `/usr/lib/php/${version}/php.ini-production`],
      scanned: `${folder}/fpm/conf.d`,
    },
    moduleIniFolder: `/etc/php/${ofApache ?? version}/mods-available`,
  };
}
