import {
  allOf,
  ALWAYS,
  anyOf,
  constantOf,
  isFact,
  readByAction,
  readByCondition,
  readByText,
  type Condition,
  type HeaderChange,
  type Query,
  type Redirect,
} from "../../../src/built-in.js";
import { readByAnswer, type EdgeAnswer, type EdgeRewrite } from "../edge.js";
import { Expressions, headerName } from "./expressions.js";
import { Needs, type Names } from "./needs.js";
import { cite, ifAll, Inexpressible, quote, returnCall } from "./syntax.js";

const BODILESS = [204, 205, 304];

function printQuery(code: Expressions, { added, keepsOld }: Query, isEscaped: boolean): string {
  const { needs } = code;
  const old = keepsOld ? needs.field("query") : '""';
  if (added.length === 0) return old;
  if (isEscaped && (keepsOld || constantOf(added) === undefined))
    return `${needs.helper("escapeQuery")}(${needs.field("query")}, ${code.tagged("pieces", added)}, ${old})`;
  return keepsOld ? `${needs.helper("joinQuery")}(${code.text(added)}, ${old})` : code.text(added);
}

function printUrl(code: Expressions, { url, fragment, escapes }: Redirect): string {
  const isFinal =
    escapes === "nothing" || url.every((part) => part.kind === "literal" || isFact([part], "requestTarget"));
  const address = isFinal ? code.text(url) : code.tagged("escaped", url);
  return fragment ? `[${address}, ${code.text(fragment)}]` : address;
}

/** `headers` is the code that gives the answer's headers, if it has any. */
export function printAnswer(
  { when, action }: EdgeAnswer,
  headers: readonly string[],
  needs: Needs,
  names: Names,
): string[] {
  if (action.status < 200 || action.status > 599) throw new Inexpressible();
  const read = readByAnswer(action);
  const code = new Expressions(needs, names, when, read);
  const tests = code.tests();
  const status = String(action.status);
  let result: string[];
  if (action.kind === "redirect") {
    const url = printUrl(code, action);
    const query = printQuery(code, action.query, action.escapes === "path-and-query");
    result = returnCall(needs.helper("redirect"), ["visit", status, url, query, ...headers]);
  } else {
    const body =
      action.body && !BODILESS.includes(action.status) ? [code.text(action.body)] : headers.map(() => "null");
    result = returnCall(needs.helper("reply"), [status, ...body, ...headers]);
  }
  return [...code.declarations, ...ifAll(tests, result)];
}

export function printRewrite({ when, action }: EdgeRewrite, needs: Needs, names: Names): string[] {
  const code = new Expressions(needs, names, when, readByAction(action));
  const tests = code.tests();
  const args = ["visit", code.text(action.path), printQuery(code, action.query, false)];
  return [...code.declarations, ...ifAll(tests, returnCall(needs.helper("rewrite"), args))];
}

/** A condition that a Worker can decide, and that holds whenever this one does. */
export function widened(condition: Condition, names: Names): Condition {
  if (condition.kind === "all" || condition.kind === "any")
    return (condition.kind === "all" ? allOf : anyOf)(condition.of.map((inner) => widened(inner, names)));
  if (readByCondition(condition).some(({ kind }) => kind === "capture")) return ALWAYS;
  return new Needs().attempt((needs) => new Expressions(needs, names, condition, []).tests())
    ? condition
    : ALWAYS;
}

function printChange(change: HeaderChange, needs: Needs, names: Names): string[] {
  if (change.kind === "edit" || /^(?:location|content-(?:length|encoding))$/i.test(change.name))
    throw new Inexpressible();
  const value = change.kind === "unset" ? [] : change.value;
  const read = readByText(value);
  // Unescaping could give a line break, on which `Headers` throws.
  if (read.some((part) => part.kind === "call" && part.name === "unescape")) throw new Inexpressible();
  const code = new Expressions(needs, names, change.when, read);
  const name = quote(headerName(change.name));
  const tests = code.tests();
  const args = `${name}, ${code.text(value)}`;
  const statement = {
    unset: () => `headers.delete(${name});`,
    set: () => `headers.set(${args});`,
    add: () => `headers.append(${args});`,
    append: () => `headers.append(${args});`,
    merge: () => `${needs.helper("mergeHeader")}(headers, ${args});`,
    setIfEmpty: () => `if (!headers.has(${name})) headers.set(${args});`,
  }[change.kind]();
  return [...cite(change.origin), ...code.declarations, ...ifAll(tests, [statement])];
}

/** The body of a function that gives an answer's headers. Empty when there are none. */
export function printHeaders(changes: readonly HeaderChange[], needs: Needs, names: Names): string[] {
  const present = new Set(["location"]);
  const lines = changes.flatMap((change) => {
    const name = change.name.toLowerCase();
    if ((change.kind === "edit" || change.kind === "unset") && !present.has(name)) return [];
    present.add(name);
    return printChange(change, needs, names);
  });
  return lines.length > 0 ? ["const headers = new Headers();", ...lines, "return headers;"] : [];
}
