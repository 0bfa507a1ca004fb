import { ALWAYS, isSet } from "../../../flow/condition.js";
import { capture, choice, text, type Text } from "../../../flow/text.js";
import { flatMapped } from "../../../lists.js";
import { CONDITION_MATCH, RULE_MATCH } from "../../site/rewrite.js";
import type { Reading } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { suggest } from "../suggest.js";
import { tlsVariable } from "../tls-variables.js";
import {
  environmentValue,
  HEADER_VARIABLES,
  HTTPS,
  isSectionCapture,
  namedScheme,
  SERVER_VARIABLES,
  varyingHeader,
} from "../variables.js";
import type { RewriteMap } from "../server/host-draft.js";
import { type Lookup, parseTemplate, type TemplatePart } from "./syntax.js";

export interface TemplateReading extends Reading {
  readonly maps: ReadonlyMap<string, RewriteMap>;
  /** Collects the request headers that are read. */
  readonly varies?: Set<string>;
  readonly escapesCaptures?: boolean;
}

const CHANGED_BY_RULES = /^(?:ENV:|(?:REQUEST|SCRIPT)_FILENAME$|PATH_INFO$|QUERY_STRING$)/i;

/** `null` for a variable that cannot be translated, and undefined for a name that is not a variable. */
function lookUp(name: string, reading: TemplateReading): Text | null | undefined {
  const [, prefix = "", key = name] = /^(ENV|SSL|HTTP|LA-[UF]):(.+)$/is.exec(name) ?? [];
  const varies = reading.varies ?? new Set();
  switch (prefix.toUpperCase()) {
    case "ENV":
      return isSectionCapture(key) ? null : environmentValue(key);
    case "SSL":
      return key.toUpperCase() === "HTTPS" ? HTTPS : tlsVariable(key, reading.place);
    case "HTTP":
      return varyingHeader(key, varies);
    case "LA-U":
    case "LA-F":
      if (CHANGED_BY_RULES.test(key))
        reading.report(lowerDiagnostics["look-ahead-approximate"](reading.span, name));
      return lookUp(key, reading);
    default: {
      const header = HEADER_VARIABLES.get(name.toUpperCase());
      return header === undefined
        ? (namedScheme(name, reading.place) ?? SERVER_VARIABLES.get(name.toUpperCase()))
        : varyingHeader(header, varies);
    }
  }
}

function lowerVariable(name: string, reading: TemplateReading): Text | undefined {
  const { span, report, fallback } = reading;
  const value = lookUp(name, reading);
  if (value) return value;
  if (value === null) {
    report(lowerDiagnostics["value-untranslatable"](span, `%{${name}}`, fallback));
    return undefined;
  }
  const suggestion = suggest(name, SERVER_VARIABLES.keys());
  if (suggestion === undefined) report(lowerDiagnostics["variable-unknown"](span, name));
  else report(lowerDiagnostics["variable-misspelt"](span, name, suggestion));
  return text();
}

function lowerLookup(
  { name, key: keySource, otherwise }: Lookup,
  reading: TemplateReading,
): Text | undefined {
  const { span, report, fallback } = reading;
  const map = reading.maps.get(name);
  if (!map || map.kind === "untranslatable") {
    report(
      map
        ? lowerDiagnostics["value-untranslatable"](span, `The lookup in "${name}"`, fallback)
        : lowerDiagnostics["rewrite-map-undefined"](span, name, fallback),
    );
    return undefined;
  }
  const key = lowerTemplate(keySource, reading);
  if (!key) return undefined;
  // A function always has an answer, even an empty one.
  if (map.kind === "function") return [{ kind: "call", name: map.name, argument: key }];
  const entry: Text = [{ kind: "entry", table: map.table, key }];
  if (otherwise === "") return entry;
  const value = lowerTemplate(otherwise, reading);
  return (
    value &&
    choice(`${name}_or_default`, [
      { when: isSet(entry), value: entry },
      { when: ALWAYS, value },
    ])
  );
}

function lowerPart(part: TemplatePart, reading: TemplateReading): Text | undefined {
  switch (part.kind) {
    case "literal":
      return text(part.text);
    case "variable":
      return lowerVariable(part.name, reading);
    case "map":
      return lowerLookup(part, reading);
    case "ruleCapture":
    case "conditionCapture": {
      const argument = capture(part.kind === "ruleCapture" ? RULE_MATCH : CONDITION_MATCH, part.group);
      return reading.escapesCaptures ? [{ kind: "call", name: "escape", argument }] : argument;
    }
  }
}

/** Undefined, after a diagnostic, when a part cannot be translated. */
export function lowerTemplate(source: string, reading: TemplateReading): Text | undefined {
  const parts = parseTemplate(source).map((part) => lowerPart(part, reading));
  return parts.every((part) => part !== undefined) ? text(flatMapped(parts, (part) => part)) : undefined;
}
