import type { Span } from "../../../diagnostics/diagnostic.js";
import { constantOf, splitAt, text } from "../../../flow/text.js";
import { undecidedText } from "../../../flow/undecided.js";
import type { RuleFlags } from "../../site/rewrite.js";
import { leadingInteger, readKeyword, readStatus, REDIRECT_STATUSES } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { isHandlerType, readHandler } from "../handlers.js";
import type { Place } from "../place.js";
import type { Escaping } from "./escaping.js";
import { lowerCookie } from "./lower-cookie.js";
import { lowerTemplate, type TemplateReading } from "./lower-template.js";
import type { Flag } from "./syntax.js";

/** The rule's flags, and those that are used up in lowering it. */
interface LoweredFlags {
  readonly flags: RuleFlags;
  ignoreCase: boolean;
  readonly escaping: Escaping;
}

interface FlagReading extends TemplateReading {
  readonly place: Place;
}

type Apply = (into: LoweredFlags, value: string, reading: FlagReading) => void;

const sets =
  (change: RuleFlags): Apply =>
  ({ flags }) =>
    Object.assign(flags, change);

const noEffect: Apply = () => undefined;

function readConstant(source: string, what: string, reading: TemplateReading): string | undefined {
  const template = lowerTemplate(source, reading);
  const value = template && constantOf(template);
  if (template && value === undefined)
    reading.report(lowerDiagnostics["value-untranslatable"](reading.span, what, "flag"));
  return value;
}

const escape: Apply = ({ escaping }, characters) => {
  escaping.isOn = true;
  if (characters) escaping.only = characters;
};

const escapeControls: Apply = ({ escaping }) => {
  escaping.isOn = true;
  escaping.only ??= "";
};

const redirect: Apply = ({ flags }, value, { span, report }) => {
  if (value === "") flags.status ??= 302;
  else
    flags.status = REDIRECT_STATUSES.get(value.toLowerCase()) ?? readStatus({ value, span }, report) ?? 302;
};

const environment: Apply = ({ flags }, source, reading) => {
  // A value that cannot be translated may still be what a later rule refuses by.
  const named = /^[\w-]+:/.exec(source)?.[0];
  const template = lowerTemplate(source, reading) ?? (named && text(named, undecidedText(reading.span)));
  if (!template) return;
  const [nameText, value] = splitAt(template, ":") ?? [template, []];
  const name = constantOf(nameText);
  if (name === undefined) {
    reading.report(
      lowerDiagnostics["value-untranslatable"](reading.span, "A variable whose name varies", "flag"),
    );
  } else if (name !== "") {
    (flags.environment ??= []).push(
      name.startsWith("!") ? { name: name.slice(1), value: null } : { name, value },
    );
    reading.place.run.assignedVariables.add(name.toLowerCase());
  }
};

const cookie: Apply = ({ flags }, source, reading) => {
  const fields = lowerTemplate(source, reading);
  const value = fields && lowerCookie(fields, reading);
  if (value) (flags.cookies ??= []).push(value);
};

const type: Apply = ({ flags }, source, reading) => {
  const value = readConstant(source, "A media type that varies", reading)?.toLowerCase();
  if (!value) return;
  if (isHandlerType(value)) flags.handler ??= readHandler({ value, span: reading.span }, reading.place);
  else flags.type = value;
};

const handler: Apply = ({ flags }, source, reading) => {
  const value = readConstant(source, "A handler that varies", reading);
  if (value === undefined) flags.handler = { kind: "untranslatable" };
  else if (value) flags.handler = readHandler({ value, span: reading.span }, reading.place);
};

const ROWS: readonly (readonly [names: string, apply: Apply])[] = [
  ["B backrefescaping", escape],
  ["BCTLS", escapeControls],
  ["BNE", ({ escaping }, characters) => (escaping.except = characters)],
  // A space is then %20 rather than +, which is the same in a query.
  ["BNP backrefernoplus", noEffect],
  ["C chain", sets({ chain: true })],
  ["CO cookie", cookie],
  ["DPI D discardpath", sets({ discardPathInfo: true })],
  ["E env", environment],
  ["END", sets({ end: true })],
  ["F forbidden", sets({ status: 403 })],
  ["G gone", sets({ status: 410 })],
  ["H handler", handler],
  ["L last", sets({ last: true })],
  ["N next", sets({ next: true })],
  ["NC nocase", (into) => (into.ignoreCase = true)],
  ["NE noescape", sets({ noEscape: true })],
  ["NS nosubreq", sets({ noSubrequest: true })],
  ["P proxy", sets({ proxy: true })],
  ["PT passthrough", sets({ passThrough: true })],
  ["QSA qsappend", sets({ queryAppend: true })],
  ["QSD qsdiscard", sets({ queryDiscard: true })],
  ["QSL qslast", sets({ queryLast: true })],
  ["R redirect", redirect],
  ["S skip", ({ flags }, value) => (flags.skip = Math.max(leadingInteger(value), 0))],
  ["T type", type],
  // They lift checks that Apache makes on its own results.
  ["UnsafeAllow3F UnsafePrefixStat UNC", noEffect],
];

const FLAGS = Object.fromEntries(
  ROWS.flatMap(([names, apply]) => names.split(" ").map((name) => [name, apply])),
);

export function lowerFlags(flags: readonly Flag[], span: Span, place: Place): LoweredFlags {
  const { report } = place;
  const lowered: LoweredFlags = { flags: {}, ignoreCase: false, escaping: { isOn: false } };
  for (const { name, value } of flags) {
    const apply = readKeyword({ value: name, span }, FLAGS, "a flag of RewriteRule", report);
    apply?.(lowered, value, { span, report, fallback: "flag", place, maps: place.host.maps });
  }
  return lowered;
}
