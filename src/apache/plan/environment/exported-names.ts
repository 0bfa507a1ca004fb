import type { Origin } from "../../../flow/condition.js";
import { textKey } from "../../../flow/keys.js";
import type { Assignment } from "../../site/site.js";
import type { PlanContext } from "../context.js";

/** Switches that only Apache's own modules read. */
const APACHE_ONLY =
  /^(?:no-?(?:gzip|brotli|cache|keepalive)|dont-?(?:vary|log)|gzip-only-text\/html|force-|downgrade-1\.0|redirect-carefully|prefer-language|proxy-|ssl-(?:unclean|accurate)-shutdown|suppress-error-charset)/i;

interface Exported {
  readonly name: string;
  readonly origin: Origin | undefined;
  byRule: boolean;
}

/** The variables that scripts are given, by their names in lower case. */
export function exportedNames({ sections }: PlanContext): Map<string, Exported> {
  const names = new Map<string, Exported>();
  const add = ({ name, value }: Assignment, origin: Origin | undefined, byRule: boolean): void => {
    if (!value || APACHE_ONLY.test(name) || !/^[\w.-]+$/.test(name)) return;
    const entry = names.get(name.toLowerCase()) ?? { name, origin, byRule };
    entry.byRule ||= byRule;
    names.set(name.toLowerCase(), entry);
  };
  // Only Apache hides this header from scripts, so only Apache needs it copied.
  const copiesAuthorization = ({ name }: Assignment, reads: string): boolean =>
    /^HTTP_AUTHORIZATION$/i.test(name) && /authorization|\$/.test(reads);
  for (const { settings } of sections) {
    for (const { value, origin } of settings.environment ?? []) add(value, origin, false);
    for (const { value, origin } of settings.conditionalEnvironment ?? [])
      for (const one of value.assignments)
        if (!copiesAuthorization(one, textKey(one.value ?? []))) add(one, origin, false);
    for (const { flags, origin } of settings.rewrite?.rules ?? [])
      for (const one of flags.environment ?? [])
        if (!copiesAuthorization(one, textKey(one.value ?? []))) add(one, origin, true);
  }
  return names;
}
