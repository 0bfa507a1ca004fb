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
import { LAST_PATH, type Builder, type Scope } from "../tree/builder.js";
import { guarded } from "../rules/cases.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { buildHeaderChanges, redirectHeaders, splitAlways } from "./headers.js";
import { nativeText, OWN_FACTS } from "../rules/native-terms.js";
import { errorScripts } from "../serving/php-fpm.js";
import { buildServing } from "../serving/serving.js";
import { at, block, directive, group, value, type Node, type Word } from "../tree/tree.js";
import { changeUrl } from "../rules/urls.js";
import { buildValue, mark, setVariable } from "../rules/values.js";

const STATUS = ":error";
const HAS_PAGE = "page";

function answerWith(builder: Builder, status: number, page: ErrorPage, scope: Scope): Node[] {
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
        directive("method", "GET"),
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
        mark(builder, STATUS, HAS_PAGE),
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

/** `passes` runs the rules, which an error page goes through like any other request. */
export function buildErrorPages(builder: Builder, passes: () => Node[]): Node[] {
  const { errorPages } = builder.host.response;
  const { late } = splitAlways(builder);
  if (errorPages.length === 0 && late.length === 0) return [];
  const is = (status: number | string): Condition => equals(variable(STATUS), text(String(status)));
  const cases = errorPages.flatMap(({ status, page }) =>
    page
      .filter((entry) => entry.value.kind !== "default" || !isAlways(entry.when))
      .map((entry) =>
        guarded(builder, { ...entry, when: all(is(status), entry.when) }, `error_${status}`, (scope) =>
          answerWith(builder, status, entry.value, scope),
        ),
      ),
  );
  for (const origin of errorScripts(builder.host))
    builder.context.report(caddyDiagnostics["caddy-error-script-status"](origin?.span ?? builder.span));
  const served = hasErrorPass(builder.host)
    ? [
        guarded(builder, { when: is(HAS_PAGE) }, "error_page", () => [
          ...passes(),
          ...buildServing(builder, true),
        ]),
      ]
    : [];
  const body = [
    setVariable(builder.variableName(STATUS), [at("err.status_code")]),
    ...(builder.notesPath ? [returnToLastPath(builder)] : []),
    ...cases,
    ...served,
    ...buildHeaderChanges(builder, late, "error", false),
    // A change that waits for the response is made only if a handler writes one.
    ...(late.length > 0 ? [directive("respond", "", value(at("err.status_code")))] : []),
  ];
  return [block(["handle_errors"], [block(["route"], body)])];
}
