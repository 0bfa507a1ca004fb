import { ALWAYS, any, type Condition, isNever, NEVER, not } from "../../../flow/condition.js";
import type { HeaderChange } from "../../../flow/response.js";
import { text } from "../../../flow/text.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { type Reading, readKeyword, readPattern, readReplacement } from "../arguments.js";
import { isHttps } from "../compare.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { lowerExpression } from "../expression/lower-expression.js";
import { varyChanges } from "../expression/vary.js";
import { lowerHeaderValue } from "../header-value.js";
import { originOf, type Place } from "../place.js";
import { isDefined } from "../variables.js";

/** `values` is how many words follow the header's name, before any condition. */
const ACTIONS = {
  add: { kind: "add", values: 1 },
  append: { kind: "append", values: 1 },
  echo: { kind: "echo", values: 0 },
  edit: { kind: "edit", values: 2 },
  "edit*": { kind: "edit*", values: 2 },
  merge: { kind: "merge", values: 1 },
  note: { kind: "note", values: 1 },
  set: { kind: "set", values: 1 },
  setIfEmpty: { kind: "setIfEmpty", values: 1 },
  unset: { kind: "unset", values: 0 },
} as const;

type Action = (typeof ACTIONS)[keyof typeof ACTIONS]["kind"];

interface Clause {
  readonly when: Condition;
  readonly varies?: readonly string[];
  readonly definedVariable?: string;
}

function readClause(argument: Argument | undefined, place: Place): Clause {
  const { report, context } = place;
  if (!argument) return { when: ALWAYS };
  const { value, span } = argument;
  if (/^expr=/i.test(value)) {
    const { bounds, varies } = lowerExpression(value.slice("expr=".length), {
      span,
      report,
      fallback: "directive",
      place,
    });
    return { when: bounds.surely, varies };
  }
  if (value.toLowerCase() === "early") {
    if (context === "server" || context === "virtualHost") return { when: ALWAYS };
    const reason = "Apache applies early headers before it reads a folder's config, so this one never acts.";
    report(lowerDiagnostics["directive-harmless"](span, "An early header", reason));
    return { when: NEVER };
  }
  const [, negation, name] = /^env=(!?)([^!].*)$/is.exec(value) ?? [];
  if (name === undefined) {
    report(
      lowerDiagnostics["argument-invalid"](
        span,
        value,
        "env=, expr= or early; a value with spaces needs quotes",
      ),
    );
    return { when: NEVER };
  }
  // mod_ssl has defined HTTPS by the time that headers are changed.
  const isHttpsName = name.toUpperCase() === "HTTPS";
  const defined = isHttpsName ? any(isHttps(span), isDefined(name, span)) : isDefined(name, span);
  return negation ? { when: not(defined) } : { when: defined, definedVariable: name };
}

type Common = Pick<HeaderChange, "when" | "name" | "always" | "origin">;

function readChange(
  kind: Action,
  common: Common,
  values: readonly Argument[],
  { definedVariable }: Clause,
  reading: Reading,
): HeaderChange | undefined {
  if (kind === "echo" || kind === "note") {
    const remedy = 'Copy each header by name, as in: Header set Name "expr=%{req:Name}".';
    reading.report(lowerDiagnostics["directive-untranslated"](reading.span, `Header ${kind}`, remedy));
    return undefined;
  }
  const last = values.at(-1);
  if (kind === "unset" || !last) return { ...common, kind: "unset" };
  const value = lowerHeaderValue(last.value, definedVariable, { ...reading, span: last.span });
  if (kind !== "edit" && kind !== "edit*") return value && { ...common, kind, value };
  const [first = last] = values;
  const pattern = readPattern(first.value, false, { ...reading, span: first.span });
  if (!pattern || !value) return undefined;
  const replacement = value.flatMap((part) =>
    part.kind === "literal" ? readReplacement(part.text, "edit") : part,
  );
  return { ...common, kind: "edit", pattern, value: text(replacement), everywhere: kind === "edit*" };
}

const lowerHeader = (list: "requestHeaders" | "responseHeaders") => (directive: Directive, place: Place) => {
  const { report, scope } = place;
  const table = list === "responseHeaders" ? argumentAt(directive, 0).value.toLowerCase() : "";
  const start = table === "always" || table === "onsuccess" ? 1 : 0;
  const word = argumentAt(directive, start);
  const action = readKeyword(word, ACTIONS, `an action of ${directive.name}`, report);
  if (!action) return;
  const [header, ...rest] = directive.args.slice(start + 1);
  if (!header || rest.length < action.values || rest.length > action.values + 1) {
    const wanted =
      ["a name", "a name and a value", "a name, a pattern and a replacement"][action.values] ?? "";
    const [name, given] = [`${directive.name} ${word.value}`, directive.args.length - start - 1];
    report(
      lowerDiagnostics["argument-count"](directive.span, name, `${wanted}, then at most a condition`, given),
    );
    return;
  }
  const clause = readClause(rest[action.values], place);
  if (isNever(clause.when)) return;
  const origin = originOf(directive);
  const common = {
    when: clause.when,
    name: header.value.replace(/:.*/s, ""),
    always: table === "always",
    origin,
  };
  if (action.kind !== "echo" && !/^[\w!#$%&'*+.^`|~-]+$/.test(common.name)) {
    report(lowerDiagnostics["argument-invalid"](header.span, header.value, "the name of a header"));
    return;
  }
  const reading: Reading = { span: word.span, report, fallback: "directive", place };
  const change = readChange(action.kind, common, rest.slice(0, action.values), clause, reading);
  if (clause.varies?.length)
    (scope.settings.responseHeaders ??= []).push(...varyChanges(clause.varies, origin));
  if (change) (scope.settings[list] ??= []).push(change);
  // The application trusts a header that Apache overwrote, so the client's own must not get through.
  else if (list === "requestHeaders" && action.kind === "set")
    (scope.settings[list] ??= []).push({ ...common, kind: "unset" });
};

export const headersDirectives: DirectiveTable = {
  Header: {
    contexts: ANYWHERE,
    args: [2, 6],
    summary: "Changes a response header, always or under a condition; not `echo` or `note`.",
    lower: lowerHeader("responseHeaders"),
  },
  RequestHeader: {
    contexts: ANYWHERE,
    args: [2, 5],
    summary: "Changes a request header before a script or back end sees it.",
    lower: lowerHeader("requestHeaders"),
  },
};
