import { isHeeded } from "../../site/php-setting-kinds.js";
import type { PhpSetting, Stated } from "../../site/site.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable, NOT_IN_ACCESS_FILE, type Row } from "../directive-row.js";
import { stated } from "../place.js";

/** mod_php takes every other word for off, even "true". */
const readFlag = (word: string): string => (/^(?:on|1)$/i.test(word) ? "1" : "0");

function readValue(word: string, name: string): string {
  if (name === "engine") return /^(?:on|yes|true|[1-9]\d*)$/i.test(word) ? "1" : "0";
  return word.toLowerCase() === "none" ? "" : word;
}

const setting = (read: typeof readValue, admin: boolean, summary: string): Row => ({
  contexts: admin ? NOT_IN_ACCESS_FILE : ANYWHERE,
  args: [2, 2],
  summary,
  lower: (directive, { scope, report }) => {
    const name = argumentAt(directive, 0).value;
    if (!isHeeded(name, admin)) {
      const reason = "Apache ignores it too: PHP does not let this directive set it.";
      report(lowerDiagnostics["directive-harmless"](directive.span, `The setting ${name}`, reason));
      return;
    }
    const value = read(argumentAt(directive, 1).value, name);
    const settings = (scope.settings.phpSettings ??= new Map<string, Stated<PhpSetting>>());
    settings.set(name, stated({ value, admin }, directive));
  },
});

export const phpDirectives: DirectiveTable = {
  php_admin_flag: setting(readFlag, true, "Turns a PHP setting on or off, beyond the reach of scripts."),
  php_admin_value: setting(readValue, true, "Gives a PHP setting a value that scripts cannot change."),
  php_flag: setting(readFlag, false, "Turns a PHP setting on or off."),
  php_value: setting(readValue, false, "Gives a PHP setting a value."),
};
