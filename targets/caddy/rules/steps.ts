import {
  all,
  ALWAYS,
  any,
  conditionKey,
  hasFact,
  isAlways,
  isEmpty,
  readByAction,
  variable,
  withRedirectTables,
  type Action,
  type Condition,
  type RedirectTable,
  type Rewrite,
  type Step,
} from "../../../src/built-in.js";
import { buildByPath } from "./branches.js";
import { LAST_PATH, newScope, NEXT, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { redirectHeaders, servedHeaders } from "../responses/headers.js";
import { buildLogin } from "./logins.js";
import { nativeCondition, nativeStep, OWN_FACTS } from "./native-terms.js";
import type { Course, Onward } from "./onward.js";
import { buildProxy } from "../serving/proxy.js";
import { requestHeaders } from "../serving/request-headers.js";
import { joinRefusals } from "./refusals.js";
import { buildTable } from "./tables.js";
import { at, block, directive, group, raw, type Node } from "../tree/tree.js";
import { buildRedirect, changeUrl } from "./urls.js";
import { walk } from "./walk.js";
import { buildPieces, mark, setVariable } from "./values.js";

const TABLE_LENGTH = 10;
/** Names for the matchers of steps that no one line asks for. */
const STEMS: Partial<Record<Action["kind"], string>> = { refuse: "closed", redirect: "bare_folder" };

/** Changes the URL, and notes what is to happen next. */
export function buildRewrite(
  builder: Builder,
  rewrite: Rewrite,
  when: Condition,
  scope: Scope,
  next: string | undefined,
  onward?: Onward,
): Node[] {
  const { reads } = builder;
  const isRestart = rewrite.then === "restart" || rewrite.then === "serve";
  return [
    ...changeUrl(
      builder,
      rewrite.path,
      rewrite.query,
      when,
      scope,
      next === "again" || onward?.takers.length ? "tested" : "served",
    ),
    ...(builder.notesPath ? [setVariable(builder.variableName(LAST_PATH), [at("path")])] : []),
    ...(hasFact(reads, "lookup") && rewrite.then !== "resume"
      ? [mark(builder, OWN_FACTS.lookup, isRestart ? "" : "1")]
      : []),
    ...(hasFact(reads, "redirectStatus") && isRestart
      ? [mark(builder, OWN_FACTS.redirectStatus, "200")]
      : []),
    ...(next === undefined ? [] : [mark(builder, NEXT, next)]),
    ...(next !== "again" && onward?.walks !== false ? walk(builder) : []),
    ...repeat(builder, onward?.repeated ?? (rewrite.then === "lookup" ? builder.afterLookup : [])),
  ];
}

function refuseGarbled(builder: Builder, garbled: string): Node[] {
  const name = `@${builder.fresh("garbled")}`;
  // Only `{path}` shows the dot segments.
  const test = garbled.includes("/")
    ? ["expression", raw(`{path}.matches(r"${garbled}")`)]
    : ["path_regexp", raw(garbled)];
  return [directive(name, ...test), directive("error", name, "400")];
}

function buildAction(
  builder: Builder,
  action: Action,
  when: Condition,
  scope: Scope,
  onward?: Onward,
): Node[] {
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
      return [
        ...(onward?.garbled ? refuseGarbled(builder, onward.garbled) : []),
        ...buildRewrite(builder, action, when, scope, onward?.next, onward),
      ];
    case "proxy":
      return [
        block(["route"], [...servedHeaders(builder, false), ...requestHeaders(builder)]),
        ...buildProxy(builder, action, when, scope),
      ];
  }
}

export const hasOwnRewrite = (node: Node): boolean =>
  node.kind === "group" ? node.nodes.some(hasOwnRewrite) : node.words[0] === "rewrite";

const changesUrl = ({ actions }: Step): boolean =>
  actions.some(({ kind }) => kind === "rewrite" || kind === "setQuery");

/** `step` is in Caddy's terms. */
function buildStep(builder: Builder, step: Step, guard: Condition, onward?: Onward): Node {
  const { when, actions, origin } = step;
  builder.span = origin?.span ?? builder.span;
  // Of the rewrites that stand side by side, current Caddy runs only the first that matches.
  const standsApart =
    onward?.next === undefined &&
    onward?.takers.some((taker) => changesUrl(taker) || isAlways(taker.when)) === true;
  const body = (scope: Scope): Node[] => {
    const nodes = actions.flatMap((action) => {
      const own = newScope(scope.captures);
      const made = buildAction(builder, action, when, own, onward);
      return [...own.before, ...made];
    });
    if (changesUrl(step) && isAlways(all(guard, when))) return [block(["route"], nodes)];
    return standsApart || actions.at(-1)?.kind === "setQuery" ? [group(nodes)] : nodes;
  };
  const stem = origin ? `line_${origin.span.line}` : (STEMS[actions.at(-1)?.kind ?? "set"] ?? "rule");
  return group(
    buildConditional(builder, all(guard, when), actions.flatMap(readByAction), body, newScope(), stem),
    step,
  );
}

/** Earlier steps once more, for the path that a rewrite has just made. */
const repeat = (builder: Builder, steps: readonly Step[]): Node[] =>
  steps.map((step) => {
    const node = buildStep(builder, nativeStep(builder, step), ALWAYS);
    return hasOwnRewrite(node) ? block(["route"], [node]) : node;
  });

/** Without a `course`, no step may be a rewrite. */
export function buildSteps(builder: Builder, steps: readonly Step[], course?: Course): Node[] {
  const guardOf = (members: readonly Step[]): Condition =>
    members.some((step) => course?.guarded.has(step)) ? isEmpty(variable(NEXT)) : ALWAYS;
  const entries: ({ when: Condition } & ({ table: RedirectTable } | { step: Step; given: Step }))[] = [];
  for (const entry of withRedirectTables(steps, TABLE_LENGTH)) {
    if (!("actions" in entry)) {
      entries.push({ when: entry.when, table: entry });
      continue;
    }
    const [last, step] = [entries.at(-1), nativeStep(builder, entry)];
    const open = last && "step" in last && isAlways(guardOf([last.given, entry])) ? last : undefined;
    const joined = open && !course?.walksBefore.has(entry) && joinRefusals(open.step, step);
    if (joined) entries.splice(-1, 1, { ...open, when: any(open.when, entry.when), step: joined });
    else entries.push({ when: entry.when, step, given: entry });
  }
  let previous: string | undefined;
  return buildByPath(builder, entries, (entry) => {
    if ("table" in entry) {
      const running = guardOf(entry.table.rows.map(({ step }) => step));
      const isStale = entry.table.rows.some(({ step }) => course?.walksBefore.has(step));
      const table = buildTable(
        builder,
        entry.table,
        all(running, nativeCondition(builder, entry.when)),
        (step) => buildStep(builder, nativeStep(builder, step), guardOf([step])),
      );
      return [...(isStale ? walk(builder) : []), ...table];
    }
    const running = guardOf([entry.given]);
    const key = conditionKey(entry.when);
    const isTwin = key === previous;
    previous = key;
    // Current Caddy would join two neighbours with the same matcher, though the first may change its outcome.
    const node = buildStep(builder, entry.step, running, course?.onward.get(entry.given));
    return [
      ...(course?.walksBefore.has(entry.given) ? walk(builder) : []),
      isTwin && !isAlways(all(running, entry.when)) ? block(["route"], [node]) : node,
    ];
  });
}
