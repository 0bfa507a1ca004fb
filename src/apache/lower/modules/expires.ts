import type { Report } from "../../../diagnostics/diagnostic.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import type { Lifetime, Stated } from "../../site/site.js";
import { leadingInteger, readSwitch } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { type Place, stated } from "../place.js";

const DAY = 86_400;

/** Apache reads only as many letters of a unit as tell it apart. */
const UNITS = Object.entries({ y: 365 * DAY, mo: 30 * DAY, w: 7 * DAY, d: DAY, h: 3600, mi: 60, s: 1 });

function parseLifetime(code: string): Lifetime | undefined {
  // This is the short form, A3600. It also swallows "Access plus 1 week", which so lasts no time at all.
  if (/^[AM]/.test(code)) {
    return { from: code.startsWith("A") ? "access" : "modification", seconds: leadingInteger(code.slice(1)) };
  }
  const [base = "", ...words] = code.toLowerCase().trim().split(/\s+/);
  if (!/^[anm]/.test(base)) return undefined;
  let seconds = 0;
  for (let index = words[0]?.startsWith("p") ? 1 : 0; index < words.length; index += 2) {
    const [count = "", unitName = ""] = words.slice(index, index + 2);
    const unit = UNITS.find(([letters]) => unitName.startsWith(letters));
    if (!unit || !/^\d/.test(count)) return undefined;
    seconds += leadingInteger(count) * unit[1];
  }
  return { from: base.startsWith("m") ? "modification" : "access", seconds };
}

function readLifetime({ value, span }: Argument, report: Report): Lifetime | undefined {
  const lifetime = parseLifetime(value);
  if (!lifetime)
    report(lowerDiagnostics["argument-invalid"](span, value, 'a lifetime such as "access plus 1 month"'));
  return lifetime;
}

function lowerActive(directive: Directive, { scope, report }: Place): void {
  const isOn = readSwitch(argumentAt(directive, 0), report);
  if (isOn !== undefined) scope.settings.expiresActive = stated(isOn, directive);
}

function lowerDefault(directive: Directive, { scope, report }: Place): void {
  const lifetime = readLifetime(argumentAt(directive, 0), report);
  if (lifetime) scope.settings.expiresDefault = stated(lifetime, directive);
}

function lowerByType(directive: Directive, { scope, report }: Place): void {
  const { value: type, span } = argumentAt(directive, 0);
  const lifetime = readLifetime(argumentAt(directive, 1), report);
  if (!type.includes("/")) report(lowerDiagnostics["argument-invalid"](span, type, "a media type"));
  else if (lifetime) {
    const byType = (scope.settings.expiresByType ??= new Map<string, Stated<Lifetime>>());
    byType.set(type.toLowerCase(), stated(lifetime, directive));
  }
}

export const expiresDirectives: DirectiveTable = {
  ExpiresActive: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Turns `Expires` and `max-age` on or off.",
    lower: lowerActive,
  },
  ExpiresByType: {
    contexts: ANYWHERE,
    args: [2, 2],
    summary: "How long a media type may be cached.",
    lower: lowerByType,
  },
  ExpiresDefault: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "How long other media types may be cached.",
    lower: lowerDefault,
  },
};
