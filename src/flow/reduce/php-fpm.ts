import type { Condition, Origin } from "../condition.js";
import type { NamedValue, Host } from "../flow.js";
import { testsOf, testsOnly } from "../inspect.js";
import { takesSettings } from "../php.js";
import { type Text, choice, constantOf, text } from "../text.js";
import type { Language } from "../../regex/languages/languages.js";
import type { Prover } from "../prove/prover.js";
import { isNameTest } from "./file-by-url.js";

/**
 * What stands before a script's path in `SCRIPT_FILENAME`. Beside `REDIRECT_URL`, PHP-FPM takes `PATH_TRANSLATED` for
 * the script and drops `PATH_INFO`, unless the path has the mark that Apache's own proxy gives it.
 */
export const scriptMark = ({ serving }: Host): string =>
  serving.environment.some(({ name }) => name === "REDIRECT_URL") ? "proxy:fcgi://localhost" : "";

/** PHP reads these as the lines of an ini file. */
function iniLine(name: string, setting: Text): Text {
  const [only] = setting;
  if (!only) return [];
  if (only.kind === "choice")
    return choice(
      name,
      only.cases.map((entry) => ({ ...entry, value: iniLine(name, entry.value) })),
    );
  const written = constantOf(setting) ?? "";
  const isPlain =
    /^(?:[\w./:+-]*|"")$/.test(written) && !/^(?:none|null|true|false|yes|no|on|off)$/i.test(written);
  return text(name, "=", isPlain ? written : `"${written.replace(/["\\$]/g, "\\$&")}"`);
}

/** A variable that only repeats a request header, which FastCGI hands on anyway. */
export const isOwnHeader = ({ name, value: [part, ...rest] }: NamedValue): boolean =>
  part?.kind === "requestHeader" &&
  rest.length === 0 &&
  name.replace(/^REDIRECT_/, "") === `HTTP_${part.name.replace(/\W/g, "_").toUpperCase()}`;

/** `PHP_VALUE` and `PHP_ADMIN_VALUE`, through which PHP-FPM takes settings. */
export function iniValues({ serving }: Host): NamedValue[] {
  return [false, true].flatMap((admin) => {
    const settings = serving.phpSettings.filter((setting) => setting.admin === admin);
    const value = text(
      ...settings.flatMap((setting, at) => [at > 0 ? "\n" : "", iniLine(setting.name, setting.value)]),
    );
    return settings[0]
      ? [{ name: admin ? "PHP_ADMIN_VALUE" : "PHP_VALUE", value, origin: settings[0].origin }]
      : [];
  });
}

/** The names that a handler may take for scripts. Undefined when the path alone picks the script. */
function namesRunBy({ languages }: Prover, when: Condition): Language | undefined {
  const names = testsOf(when)
    .filter(isNameTest)
    .map((test) => languages.matching(test.pattern).over);
  return names.length === 0 && testsOnly(when, "path") ? undefined : languages.and(...names);
}

const endingIn = (prover: Prover, extensions: readonly string[]): Language =>
  prover.shape(`(?i)\\.(?:${extensions.join("|")})$`);

const USUAL_EXTENSIONS = ["php", "phar"];
const OTHER_EXTENSIONS = ["phtml", "pht", "php3", "php4", "php5", "php7", "php8", "html", "htm", "inc"];

/** The lines that run files as PHP which PHP-FPM refuses by default. */
export function unusualScripts(prover: Prover, { serving }: Host): Origin[] {
  const unusual = prover.languages.not(endingIn(prover, USUAL_EXTENSIONS));
  return serving.handler.flatMap(({ when, value, origin }) => {
    if (value.kind !== "php" || value.isCgi || value.isPooled || !origin) return [];
    const names = namesRunBy(prover, when);
    return names !== undefined && prover.overlap(names, unusual) ? [origin] : [];
  });
}

/** A pool's `security.limit_extensions` for these hosts: undefined for PHP-FPM's own, and empty for any name. */
export function scriptExtensions(prover: Prover, hosts: readonly Host[]): string[] | undefined {
  const names = hosts
    .flatMap(({ serving }) => serving.handler)
    .flatMap(({ when, value, origin }) =>
      takesSettings(value) && origin ? (namesRunBy(prover, when) ?? []) : [],
    );
  const runs = (language: Language): boolean => names.some((one) => prover.overlap(one, language));
  const known = [...USUAL_EXTENSIONS, ...OTHER_EXTENSIONS];
  // PHP-FPM compares case, so a name in capitals is on no list.
  if (runs(prover.languages.not(prover.shape(`\\.(?:${known.join("|")})$`)))) return [];
  const others = OTHER_EXTENSIONS.filter((one) => runs(endingIn(prover, [one])));
  return others.length > 0 ? [...USUAL_EXTENSIONS, ...others].map((one) => `.${one}`) : undefined;
}
