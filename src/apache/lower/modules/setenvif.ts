import { ALWAYS, type Condition, isSet, matches } from "../../../flow/condition.js";
import { choice, constantOf, fact, type Fact, requestHeader, text, type Text } from "../../../flow/text.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { fixedStrings } from "../../../regex/fixed-strings.js";
import type { Assignment } from "../../site/site.js";
import { type Reading, readPattern, readReplacement } from "../arguments.js";
import { type Bounds, exact, leftOpen, UNDECIDED } from "../bounds.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable, type Row } from "../directive-row.js";
import { lowerExpression } from "../expression/lower-expression.js";
import { varyChanges } from "../expression/vary.js";
import { isServerWide, originOf, type Place, stated } from "../place.js";
import { plainStringOf } from "../plain-string.js";
import { environmentValue } from "../variables.js";

const MATCH = "setenvif";
const HEADER_NAME = /^[\w-]+$/;

const ATTRIBUTES: ReadonlyMap<string, Fact> = new Map([
  ["remote_addr", "clientAddress"],
  ["remote_host", "clientAddress"],
  ["request_method", "method"],
  ["request_protocol", "protocol"],
  ["request_uri", "path"],
  ["server_addr", "serverAddress"],
  ["redirect_status", "redirectStatus"],
] as const);

function firstPresent(name: string, values: readonly Text[]): Text {
  const cases = values.map((value, index) => ({
    when: index < values.length - 1 ? isSet(value) : ALWAYS,
    value,
  }));
  return choice(name, cases);
}

function headersMatching(source: string, reading: Reading): Text | undefined {
  const pattern = readPattern(source, false, reading);
  if (!pattern) return undefined;
  // Other servers drop a header with any other character in its name.
  const names = fixedStrings(pattern)?.strings.filter((name) => HEADER_NAME.test(name));
  if (names) return firstPresent("matching_header", names.map(requestHeader));
  const what = "A pattern that matches more than a few header names";
  reading.report(lowerDiagnostics["value-untranslatable"](reading.span, what, reading.fallback));
  return undefined;
}

function readAttribute({ value: name, span }: Argument, { run, report }: Place): Text | undefined {
  const key = name.toLowerCase();
  const special = ATTRIBUTES.get(key);
  if (special) return fact(special);
  if (!HEADER_NAME.test(name)) return headersMatching(name, { span, report, fallback: "environment" });
  if (!run.assignedVariables.has(key.replace(/^(?:redirect_)+/, "")) && !run.assignedVariables.has(key)) {
    return requestHeader(name);
  }
  return firstPresent(key, [requestHeader(name), environmentValue(name)]);
}

function readAssignment({ value: word }: Argument, expands: boolean): Assignment {
  const [, name = "", value = ""] = /^([^=]*)=*(.*)$/s.exec(word) ?? [];
  if (value.startsWith("!")) return { name, value: null };
  if (value !== "") return { name, value: expands ? readReplacement(value, MATCH) : text(value) };
  return name.startsWith("!") ? { name: name.slice(1), value: null } : { name, value: text("1") };
}

/** The test is lowered last, since it depends on which variables the whole site sets. */
function addEntry(
  directive: Directive,
  assignments: readonly Assignment[],
  lowerTest: (binds: string | undefined) => Bounds,
  { scope, run }: Place,
): void {
  const entry: { when: Condition; assignments: readonly Assignment[] } = { when: ALWAYS, assignments };
  (scope.settings.conditionalEnvironment ??= []).push(stated(entry, directive));
  for (const { name } of assignments) run.assignedVariables.add(name.toLowerCase());
  run.afterwards.push(() => {
    const usesCaptures = assignments.some(({ value }) => value !== null && constantOf(value) === undefined);
    entry.when = leftOpen(lowerTest(usesCaptures ? MATCH : undefined), directive.span);
  });
}

/** The variables with which stock configs work around the faults of long-gone clients. */
const WORKAROUND =
  /^(?:nokeepalive|downgrade-1\.0|force-response-1\.0|redirect-carefully|ssl-unclean-shutdown)$/;

const matching = (ignoreCase: boolean, summary: string, header?: string): Row => {
  const patternAt = header === undefined ? 1 : 0;
  return {
    contexts: ANYWHERE,
    args: [patternAt + 2, Infinity],
    summary,
    lower: (directive, place) => {
      const { value: source, span } = argumentAt(directive, patternAt);
      // Apache searches for a plain string without the regex engine, and then leaves $0 as it is.
      const expands = plainStringOf(source) === undefined;
      const assignments = directive.args.slice(patternAt + 1).map((word) => readAssignment(word, expands));
      if (isServerWide(place) && assignments.every(({ name }) => WORKAROUND.test(name))) {
        const reason = "It works around faults of old clients, and changes no page.";
        place.report(
          lowerDiagnostics["directive-harmless"](directive.span, `This ${directive.name}`, reason),
        );
        return;
      }
      const lowerTest = (binds: string | undefined): Bounds => {
        const subject =
          header === undefined ? readAttribute(argumentAt(directive, 0), place) : requestHeader(header);
        const pattern = readPattern(source, ignoreCase, {
          span,
          report: place.report,
          fallback: "environment",
        });
        return subject && pattern ? exact({ ...matches(subject, pattern, binds), span }) : UNDECIDED;
      };
      addEntry(directive, assignments, lowerTest, place);
    },
  };
};

function lowerByExpression(directive: Directive, place: Place): void {
  const { value, span } = argumentAt(directive, 0);
  const assignments = directive.args.slice(1).map((word) => readAssignment(word, /[=!]~/.test(value)));
  const lowerTest = (binds: string | undefined): Bounds => {
    const { bounds, varies } = lowerExpression(
      value,
      { span, report: place.report, fallback: "environment", place },
      binds,
    );
    if (varies.length > 0) {
      (place.scope.settings.responseHeaders ??= []).unshift(...varyChanges(varies, originOf(directive)));
    }
    return bounds;
  };
  addEntry(directive, assignments, lowerTest, place);
}

export const setenvifDirectives: DirectiveTable = {
  BrowserMatch: matching(false, "Sets variables when `User-Agent` matches a pattern.", "User-Agent"),
  BrowserMatchNoCase: matching(true, "`BrowserMatch`, ignoring case.", "User-Agent"),
  SetEnvIf: matching(
    false,
    "Sets variables when a header, a variable or a part of the request matches a pattern.",
  ),
  SetEnvIfExpr: {
    contexts: ANYWHERE,
    args: [2, Infinity],
    summary: "Sets variables when an expression holds.",
    lower: lowerByExpression,
  },
  SetEnvIfNoCase: matching(true, "`SetEnvIf`, ignoring case."),
};
