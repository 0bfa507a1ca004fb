import {
  all,
  ALWAYS,
  equals,
  hasErrorPass,
  hasFact,
  isAlways,
  isSet,
  readByCondition,
  rewriteOf,
  SAME_QUERY,
  text,
  variable,
  type Condition,
  type ErrorPage,
  type Text,
} from "../../../src/built-in.js";
import { LAST_PATH, newScope, type Builder, type Scope } from "../tree/builder.js";
import { guarded } from "../rules/cases.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { directPages } from "./direct-pages.js";
import { buildSteps } from "../rules/steps.js";
import { buildHeaderChanges, redirectHeaders, splitAlways } from "./headers.js";
import { nativeText, OWN_FACTS } from "../rules/native-terms.js";
import { errorScripts } from "../serving/php-fpm.js";
import { buildServing } from "../serving/serving.js";
import { at, block, directive, group, raw, value, type Node, type Word } from "../tree/tree.js";
import { changeUrl } from "../rules/urls.js";
import { buildValue, mark, setVariable } from "../rules/values.js";

const STATUS = ":error";
const HAS_PAGE = "page";

function answerWith(builder: Builder, status: number, page: ErrorPage, scope: Scope, marks = true): Node[] {
  const word = (source: Text): Word => buildValue(builder, nativeText(builder, source), scope);
  const late = (): Node =>
    block(["route"], buildHeaderChanges(builder, splitAlways(builder).late, "error", false));
  switch (page.kind) {
    case "default":
      return [mark(builder, STATUS, "")];
    case "text":
      return [
        late(),
        directive("header", "Content-Type", "text/html"),
        directive("respond", "*", word(page.body), String(status)),
      ];
    case "redirect":
      return [...redirectHeaders(builder), directive("redir", "*", word(page.url), "302")];
    case "page":
      return [
        ...changeUrl(
          builder,
          nativeText(builder, page.path),
          { added: nativeText(builder, page.query), keepsOld: false },
          ALWAYS,
          scope,
        ),
        ...(hasFact(builder.reads, "redirectStatus")
          ? [mark(builder, OWN_FACTS.redirectStatus, String(status))]
          : []),
        ...(hasFact(builder.reads, "lookup") ? [mark(builder, OWN_FACTS.lookup, "")] : []),
        ...(marks ? [mark(builder, STATUS, HAS_PAGE)] : []),
      ];
  }
}

/** Whether an error's page or headers go by a path that a rewrite may have changed. */
export function needsLastPath(builder: Builder): boolean {
  const { steps, serving, response } = builder.host;
  const cases = [...response.errorPages.flatMap(({ page }) => page), ...splitAlways(builder).late];
  const rewrites = steps.some(rewriteOf) || serving.fallback.some((entry) => entry.value);
  return rewrites && cases.some(({ when }) => hasFact(readByCondition(when), "path", "fileName"));
}

function returnToLastPath(builder: Builder): Node {
  const path = variable(LAST_PATH);
  const back = guarded(builder, { when: isSet(path) }, "rewritten", (scope) =>
    changeUrl(builder, path, SAME_QUERY, ALWAYS, scope),
  );
  return group([back], { reason: "Caddy starts here from the URL that was asked for." });
}

function forStatus(builder: Builder, statuses: readonly number[], nodes: readonly Node[]): Node[] {
  const matcher = `@${builder.fresh(statuses.length > 1 ? "error_page" : `error_${statuses.join()}`)}`;
  const test = statuses.length > 1 ? `in [${statuses.join(", ")}]` : `== ${statuses.join()}`;
  const [only] = nodes;
  return [
    directive(matcher, "expression", raw(`{err.status_code} ${test}`)),
    nodes.length === 1 && only?.kind === "directive" && only.words[0] === "rewrite"
      ? directive("rewrite", matcher, ...only.words.slice(2))
      : block(["route", matcher], nodes),
  ];
}

/** For a site where the status alone chooses the page. */
function buildByStatus(builder: Builder, serve: () => Node[]): Node[] {
  const entries = builder.host.response.errorPages.flatMap(({ status, page: [entry] }) =>
    entry && entry.value.kind !== "default" ? { ...entry, status } : [],
  );
  const served = entries.filter((entry) => entry.value.kind === "page").map(({ status }) => status);
  const cases = entries.map((entry) => {
    const isOnlyPage = served.length === 1 && entry.value.kind === "page";
    builder.span = entry.origin?.span ?? builder.span;
    const scope = newScope();
    const answer = answerWith(builder, entry.status, entry.value, scope, false);
    return group(
      forStatus(builder, [entry.status], [...scope.before, ...answer, ...(isOnlyPage ? serve() : [])]),
      entry,
    );
  });
  return [...cases, ...(served.length > 1 ? forStatus(builder, served, serve()) : [])];
}

/** A variable holds the status until the first page that applies takes it. */
function buildByPlace(builder: Builder, serve: () => Node[]): Node[] {
  const is = (status: number | string): Condition => equals(variable(STATUS), text(String(status)));
  const cases = builder.host.response.errorPages.flatMap(({ status, page }) =>
    page
      .filter((entry) => entry.value.kind !== "default" || !isAlways(entry.when))
      .map((entry) =>
        guarded(builder, { ...entry, when: all(is(status), entry.when) }, `error_${status}`, (scope) =>
          answerWith(builder, status, entry.value, scope),
        ),
      ),
  );
  return [
    setVariable(builder.variableName(STATUS), [at("err.status_code")]),
    ...cases,
    ...(hasErrorPass(builder.host) ? [guarded(builder, { when: is(HAS_PAGE) }, "error_page", serve)] : []),
  ];
}

/** `passes` runs the rules, which an error page goes through like any other request if one may take it. */
export function buildErrorPages(builder: Builder, passes: () => Node[]): Node[] {
  const { errorPages } = builder.host.response;
  const { late } = splitAlways(builder);
  if (errorPages.length === 0 && late.length === 0) return [];
  for (const origin of errorScripts(builder.host))
    builder.context.report(caddyDiagnostics["caddy-error-script-status"](origin?.span ?? builder.span));
  const serve = (): Node[] => {
    const direct = directPages(builder);
    return [
      directive("method", "GET"),
      ...(direct ? buildSteps(builder, direct.steps) : passes()),
      ...buildServing(builder, true),
    ];
  };
  const isByStatus = errorPages.every(({ page: [first] }) => !first || isAlways(first.when));
  const body = [
    ...(builder.notesPath ? [returnToLastPath(builder)] : []),
    ...(isByStatus ? buildByStatus(builder, serve) : buildByPlace(builder, serve)),
    ...buildHeaderChanges(builder, late, "error", false),
    // A change that waits for the response is made only if a handler writes one.
    ...(late.length > 0 ? [directive("respond", "", value(at("err.status_code")))] : []),
  ];
  // One route needs no other around it to keep its place.
  const isOneRoute = isByStatus && body.length === 1;
  return body.length === 0 ? [] : [block(["handle_errors"], isOneRoute ? body : [block(["route"], body)])];
}
