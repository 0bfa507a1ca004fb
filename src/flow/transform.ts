import { changeItems } from "../lists.js";
import { allOf, anyOf, not, type Case, type Condition, type Test } from "./condition.js";
import type { Action, ErrorPage, Host, Query, Rewrite, Setting, Step } from "./flow.js";
import type { HeaderChange } from "./response.js";
import { choice, text, type Part, type Text } from "./text.js";

/** Replacements, applied from the leaves up. Returning nothing keeps what is there. */
export interface Transform {
  readonly part?: (part: Part) => Text | undefined;
  readonly test?: (test: Test) => Condition | undefined;
}

const isLeaf = ({ kind }: Part): boolean => kind !== "call" && kind !== "entry" && kind !== "choice";

function transformLeaves(value: Text, { part: replace }: Transform): Text {
  if (!replace) return value;
  let pieces: Text[] | undefined;
  let at = 0;
  for (const part of value) {
    const replaced = part.kind === "literal" ? undefined : replace(part);
    if (replaced) (pieces ??= value.map((kept) => [kept]))[at] = replaced;
    at++;
  }
  return pieces ? text(...pieces) : value;
}

export function transformText(value: Text, transform: Transform): Text {
  return value.every(isLeaf) ? transformLeaves(value, transform) : transformNested(value, transform);
}

function transformNested(value: Text, transform: Transform): Text {
  const replace = (part: Part): Text => transform.part?.(part) ?? [part];
  const pieces = value.map((part): Text => {
    if (part.kind === "literal") return [part];
    if (part.kind === "call") return replace({ ...part, argument: transformText(part.argument, transform) });
    if (part.kind === "entry") return replace({ ...part, key: transformText(part.key, transform) });
    if (part.kind !== "choice") return replace(part);
    const rebuilt = choice(part.name, transformCases(part.cases, transform, transformText));
    const [only] = rebuilt;
    return rebuilt.length === 1 && only?.kind === "choice" ? replace(only) : rebuilt;
  });
  return text(...pieces);
}

function transformOperands(test: Test, transform: Transform): Test {
  switch (test.kind) {
    case "matches": {
      const subject = transformText(test.subject, transform);
      return subject === test.subject ? test : { ...test, subject };
    }
    case "equals":
    case "less": {
      const [left, right] = [transformText(test.left, transform), transformText(test.right, transform)];
      return left === test.left && right === test.right ? test : { ...test, left, right };
    }
    case "onDisk": {
      const filePath = transformText(test.filePath, transform);
      return filePath === test.filePath ? test : { ...test, filePath };
    }
    case "inNetwork":
      return { ...test, address: transformText(test.address, transform) };
  }
}

export function transformCondition(condition: Condition, transform: Transform): Condition {
  switch (condition.kind) {
    case "constant":
      return condition;
    case "not": {
      const test = transformCondition(condition.test, transform);
      return test === condition.test ? condition : not(test);
    }
    case "all":
    case "any": {
      const of = changeItems(condition.of, transformCondition, transform);
      if (of === condition.of) return condition;
      return condition.kind === "all" ? allOf(of) : anyOf(of);
    }
    default: {
      const test = transformOperands(condition, transform);
      return transform.test?.(test) ?? test;
    }
  }
}

function transformCases<Value>(
  cases: Setting<Value>,
  transform: Transform,
  transformValue: (value: Value, transform: Transform) => Value = (value) => value,
): Case<Value>[] {
  return cases.map((entry) => ({
    ...entry,
    when: transformCondition(entry.when, transform),
    value: transformValue(entry.value, transform),
  }));
}

function transformQuery(query: Query, transform: Transform): Query {
  const added = transformText(query.added, transform);
  return added === query.added ? query : { ...query, added };
}

function transformRewrite(rewrite: Rewrite, transform: Transform): Rewrite {
  const path = transformText(rewrite.path, transform);
  const query = transformQuery(rewrite.query, transform);
  return path === rewrite.path && query === rewrite.query ? rewrite : { ...rewrite, path, query };
}

export function transformAction(action: Action, transform: Transform): Action {
  switch (action.kind) {
    case "refuse":
      return action;
    case "set":
      return { ...action, value: transformText(action.value, transform) };
    case "setQuery":
      return { ...action, query: transformQuery(action.query, transform) };
    case "authenticate":
      return { ...action, accepts: transformCondition(action.accepts, transform) };
    case "rewrite":
      return transformRewrite(action, transform);
    case "proxy":
      return {
        ...action,
        url: transformText(action.url, transform),
        query: transformQuery(action.query, transform),
      };
    case "redirect": {
      const url = transformText(action.url, transform);
      const query = transformQuery(action.query, transform);
      const fragment = action.fragment && transformText(action.fragment, transform);
      const isSame = url === action.url && query === action.query && fragment === action.fragment;
      return isSame ? action : { ...action, url, query, fragment };
    }
  }
}

export function transformStep(step: Step, transform: Transform): Step {
  const when = transformCondition(step.when, transform);
  const actions = changeItems(step.actions, transformAction, transform);
  return when === step.when && actions === step.actions ? step : { ...step, when, actions };
}

export function changeActions(step: Step, change: (action: Action) => Action): Step {
  const actions = changeItems(step.actions, change);
  return actions === step.actions ? step : { ...step, actions };
}

function transformHeader(change: HeaderChange, transform: Transform): HeaderChange {
  const when = transformCondition(change.when, transform);
  if (change.kind === "unset") return { ...change, when };
  return { ...change, when, value: transformText(change.value, transform) };
}

function transformErrorPage(page: ErrorPage, transform: Transform): ErrorPage {
  switch (page.kind) {
    case "page":
      return {
        ...page,
        path: transformText(page.path, transform),
        query: transformText(page.query, transform),
      };
    case "redirect":
      return { ...page, url: transformText(page.url, transform) };
    case "text":
      return { ...page, body: transformText(page.body, transform) };
    case "default":
      return page;
  }
}

/** Transforms everything that comes after the steps. */
export function transformOutcome(host: Host, transform: Transform): Host {
  const { serving, response } = host;
  const named = <Entry extends { value: Text }>(entries: readonly Entry[]): Entry[] =>
    entries.map((entry) => ({ ...entry, value: transformText(entry.value, transform) }));
  return {
    ...host,
    serving: {
      ...serving,
      handler: transformCases(serving.handler, transform, (handler) =>
        handler.kind === "proxy" ? { ...handler, url: transformText(handler.url, transform) } : handler,
      ),
      alias: transformCases(serving.alias, transform, (disk) => disk && transformText(disk, transform)),
      fallback: transformCases(serving.fallback, transform, (to) => to && transformRewrite(to, transform)),
      index: transformCases(serving.index, transform),
      listing: transformCases(serving.listing, transform),
      links: transformCases(serving.links, transform),
      bodyLimit: transformCases(serving.bodyLimit, transform),
      environment: named(serving.environment),
      phpSettings: named(serving.phpSettings),
      ...(serving.phpPool && { phpPool: transformText(serving.phpPool, transform) }),
      requestHeaders: serving.requestHeaders.map((change) => transformHeader(change, transform)),
    },
    response: {
      ...response,
      errorPages: response.errorPages.map(({ status, page }) => ({
        status,
        page: transformCases(page, transform, transformErrorPage),
      })),
      mediaTypes: transformCases(response.mediaTypes, transform),
      forcedType: transformCases(response.forcedType, transform),
      charset: transformText(response.charset, transform),
      lifetime: transformCases(response.lifetime, transform),
      headers: response.headers.map((change) => transformHeader(change, transform)),
      skipsCompression: response.skipsCompression && transformCases(response.skipsCompression, transform),
      includedTypes: response.includedTypes && transformCases(response.includedTypes, transform),
      substitutions: transformCases(response.substitutions, transform),
      sendsEtag: transformCases(response.sendsEtag, transform),
    },
  };
}

export const transformHost = (host: Host, transform: Transform): Host => ({
  ...transformOutcome(host, transform),
  steps: host.steps.map((step) => transformStep(step, transform)),
});
