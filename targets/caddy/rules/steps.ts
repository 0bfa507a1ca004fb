import {
  all,
  ALWAYS,
  conditionKey,
  constantOf,
  hasFact,
  isAlways,
  isEmpty,
  readByAction,
  rewriteOf,
  variable,
  withRedirectTables,
  type Action,
  type Condition,
  type Rewrite,
  type Step,
} from "../../../src/built-in.js";
import { buildByPath } from "./branches.js";
import { LAST_PATH, newScope, NEXT, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { redirectHeaders, servedHeaders } from "../responses/headers.js";
import { buildLogin } from "./logins.js";
import { nativeCondition, nativeStep, OWN_FACTS } from "./native-terms.js";
import { buildProxy } from "../serving/proxy.js";
import { requestHeaders } from "../serving/request-headers.js";
import { buildTable } from "./tables.js";
import { at, block, directive, group, type Node } from "../tree/tree.js";
import { buildRedirect, changeUrl } from "./urls.js";
import { buildPieces, mark, setVariable } from "./values.js";

const TABLE_LENGTH = 10;
/** Names for the matchers of steps that no one line asks for. */
const STEMS: Partial<Record<Action["kind"], string>> = { refuse: "closed", redirect: "bare_folder" };

/** Caddy may cut or decode a path that has captures in it, so the rules must see what it became. */
export const needsAnotherPass = ({ then, path }: Rewrite): boolean =>
  then !== "serve" || constantOf(path) === undefined;

/** Changes the URL, and notes what is to happen next. */
export function buildRewrite(
  builder: Builder,
  rewrite: Rewrite,
  when: Condition,
  scope: Scope,
  next: string | undefined,
): Node[] {
  const { reads } = builder;
  const isRestart = rewrite.then === "restart" || rewrite.then === "serve";
  return [
    ...changeUrl(builder, rewrite.path, rewrite.query, when, scope, next === "again" ? "tested" : "served"),
    ...(builder.notesPath ? [setVariable(builder.variableName(LAST_PATH), [at("path")])] : []),
    ...(hasFact(reads, "lookup") && rewrite.then !== "resume"
      ? [mark(builder, OWN_FACTS.lookup, isRestart ? "" : "1")]
      : []),
    ...(hasFact(reads, "redirectStatus") && isRestart
      ? [mark(builder, OWN_FACTS.redirectStatus, "200")]
      : []),
    ...(next === undefined ? [] : [mark(builder, NEXT, next)]),
  ];
}

function buildAction(builder: Builder, action: Action, when: Condition, scope: Scope): Node[] {
  switch (action.kind) {
    case "set":
      return [setVariable(builder.variableName(action.name), buildPieces(builder, action.value, scope))];
    case "setQuery":
      return changeUrl(builder, [], action.query, when, scope, "tested");
    case "refuse":
      return action.status < 400
        ? [...redirectHeaders(builder), directive("respond", String(action.status))]
        : [directive("error", String(action.status))];
    case "authenticate":
      return buildLogin(builder, action, scope);
    case "redirect":
      return [...redirectHeaders(builder), ...buildRedirect(builder, action, when, scope)];
    case "rewrite":
      return buildRewrite(builder, action, when, scope, needsAnotherPass(action) ? "again" : "serve");
    case "proxy":
      return [
        block(["route"], [...servedHeaders(builder, false), ...requestHeaders(builder)]),
        ...buildProxy(builder, action, when, scope),
      ];
  }
}

function buildStep(builder: Builder, given: Step, guard: Condition): Node {
  const { when, actions, origin } = nativeStep(builder, given);
  const body = (scope: Scope): Node[] =>
    actions.flatMap((action) => {
      const own = newScope(scope.captures);
      const nodes = buildAction(builder, action, when, own);
      return [...own.before, ...nodes];
    });
  const stem = origin ? `line_${origin.span.line}` : (STEMS[actions.at(-1)?.kind ?? "set"] ?? "rule");
  return group(
    buildConditional(builder, all(guard, when), actions.flatMap(readByAction), body, newScope(), stem),
    given,
  );
}

/** A rewrite does not stop a route, so each step after one first asks whether the pass is still running. */
export function buildSteps(builder: Builder, steps: readonly Step[]): Node[] {
  let guard = ALWAYS;
  let previous: string | undefined;
  return buildByPath(builder, withRedirectTables(steps, TABLE_LENGTH), (entry) => {
    const running = guard;
    if (!("actions" in entry)) {
      return buildTable(builder, entry, all(running, nativeCondition(builder, entry.when)), (step) =>
        buildStep(builder, step, running),
      );
    }
    if (rewriteOf(entry)) guard = isEmpty(variable(NEXT));
    const key = conditionKey(entry.when);
    const isTwin = key === previous;
    previous = key;
    // Current Caddy would join two neighbours with the same matcher, though the first may change its outcome.
    const node = buildStep(builder, entry, running);
    return isTwin && !isAlways(all(running, entry.when)) ? block(["route"], [node]) : node;
  });
}
