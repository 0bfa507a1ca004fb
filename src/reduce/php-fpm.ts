import type { Origin } from "../flow/condition.js";
import type { NamedValue, Host } from "../flow/flow.js";
import { testsOf, testsOnly } from "../flow/inspect.js";
import { type Text, choice, constantOf, text } from "../flow/text.js";
import type { Prover } from "../prove/prover.js";
import { isNameTest } from "./file-by-url.js";

/** PHP reads these as the lines of an ini file. */
function iniLine(name: string, setting: Text): Text {
  const [only] = setting;
  if (only?.kind === "choice")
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

/** The lines that run files as PHP which PHP-FPM refuses by default. */
export function unusualScripts(prover: Prover, { serving }: Host): Origin[] {
  const usual = prover.shape("(?i)\\.ph(?:p|ar)$");
  return serving.handler.flatMap(({ when, value, origin }) => {
    const names = testsOf(when)
      .filter(isNameTest)
      .map((test) => prover.languages.matching(test.pattern).over);
    const isByPath = names.length === 0 && testsOnly(when, "path");
    return value.kind === "php" &&
      !value.isCgi &&
      origin &&
      !isByPath &&
      prover.overlap(...names, prover.languages.not(usual))
      ? [origin]
      : [];
  });
}
