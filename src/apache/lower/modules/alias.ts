import { text } from "../../../flow/text.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import type { Redirect } from "../../site/site.js";
import {
  isRedirectStatus,
  isUrl,
  plainStart,
  readPattern,
  readReplacement,
  readStatus,
  REDIRECT_STATUSES,
} from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { lowerStringExpression } from "../expression/lower-word.js";
import { type Place, stated } from "../place.js";
import { mergeSlashes } from "../server/paths.js";

type Form = (status: number, from: Argument, to: Argument | undefined, place: Place) => Redirect | undefined;

const byPrefix: Form = (status, from, to, { report }) => {
  if (to && !isUrl(to.value) && !to.value.startsWith("/")) {
    report(lowerDiagnostics["argument-invalid"](to.span, to.value, 'a URL, or a path that begins with "/"'));
    return undefined;
  }
  return { status, from: { prefix: mergeSlashes(from.value) }, to: text(to?.value ?? "") };
};

const byPattern: Form = (status, { value, span }, to, { report }) => {
  const pattern = readPattern(value, false, { span, report, fallback: "rule" });
  // What an untranslatable pattern may cover is closed.
  if (!pattern)
    return { status: status >= 400 ? status : 403, from: { pattern: plainStart(value, false) }, to: text() };
  return { status, from: { pattern }, to: readReplacement(to?.value ?? "", "redirect") };
};

/** Without a path to match, the target is an expression and every request goes there. */
function forEveryRequest(status: number, to: Argument | undefined, { report }: Place): Redirect {
  const target = to ? lowerStringExpression(to.value, { span: to.span, report, fallback: "rule" }) : text();
  return target ? { status, to: target } : { status: 403, to: text() };
}

function readRedirect(
  directive: Directive,
  usualStatus: number,
  form: Form,
  place: Place,
): Redirect | undefined {
  const first = argumentAt(directive, 0);
  const word = first.value.toLowerCase();
  const named = word === "gone" ? 410 : REDIRECT_STATUSES.get(word);
  const hasStatus = named !== undefined || /^\d/.test(word) || directive.args.length === 3;
  const status = hasStatus ? (named ?? readStatus(first, place.report)) : usualStatus;
  if (status === undefined) return undefined;
  const rest = directive.args.slice(Number(hasStatus));
  const wanted = isRedirectStatus(status) ? 2 : 1;
  const [from, to] = rest;
  if (from && rest.length === wanted) return form(status, from, to, place);
  if (rest.length === wanted - 1) return forEveryRequest(status, from, place);
  const needs = wanted === 2 ? "a path and a target" : "a path and no target";
  const name = `${directive.name} ${first.value}`;
  place.report(lowerDiagnostics["argument-count"](directive.span, name, needs, rest.length));
  return undefined;
}

const lowerRedirect = (usualStatus: number, form: Form) => (directive: Directive, place: Place) => {
  const redirect = readRedirect(directive, usualStatus, form, place);
  if (!redirect) return;
  const redirects = (place.scope.settings.redirects ??= []);
  // Apache tries the one without a path first, and keeps only the last such.
  if (redirect.from) redirects.push(stated(redirect, directive));
  else redirects.unshift(stated(redirect, directive));
};

export const aliasDirectives: DirectiveTable = {
  Redirect: {
    contexts: ANYWHERE,
    args: [1, 3],
    summary: "Redirects a path and everything below it, or answers it with a status.",
    lower: lowerRedirect(302, byPrefix),
  },
  RedirectMatch: {
    contexts: ANYWHERE,
    args: [2, 3],
    summary: "Redirects the paths that match a pattern, or answers them with a status.",
    lower: lowerRedirect(302, byPattern),
  },
  RedirectPermanent: {
    contexts: ANYWHERE,
    args: [2, 2],
    summary: "`Redirect` with status 301.",
    lower: lowerRedirect(301, byPrefix),
  },
  RedirectTemp: {
    contexts: ANYWHERE,
    args: [2, 2],
    summary: "`Redirect` with status 302.",
    lower: lowerRedirect(302, byPrefix),
  },
};
