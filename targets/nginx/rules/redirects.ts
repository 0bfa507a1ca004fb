import {
  choice,
  conjuncts,
  fact,
  findsMatch,
  fixedPrefix,
  hasFact,
  isFact,
  isSet,
  readByText,
  text,
  type Condition,
  type Part,
  type Query,
  type Redirect,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { directive, type Node } from "../tree/tree.js";
import { buildValue, escaped, type Use } from "./values.js";

/** The query with the `&` before it, when there is one. */
const AND_QUERY = choice("and_query", [{ when: isSet(fact("query")), value: text("&", fact("query")) }]);

export function wholeQuery({ added, keepsOld }: Query): Text {
  if (!keepsOld) return added;
  return added.length > 0 ? text(added, AND_QUERY) : fact("query");
}

export function querySuffix(query: Query): Text {
  if (query.added.length > 0) return text("?", wholeQuery(query));
  return query.keepsOld ? text(native("is_args"), fact("query")) : [];
}

/** `rewrite` escapes its captures by itself, but knows two statuses and decodes what the target spells out. */
export const fitsRewrite = ({ status, url, query, fragment }: Redirect): boolean =>
  (status === 301 || status === 302) &&
  !fragment &&
  !url.some((part) => part.kind === "literal" && /%(?:2[6-9a-f]|[3-7]|(?![\da-f]{2}))/i.test(part.text)) &&
  !readByText([...url, ...query.added]).some(
    ({ kind }) => kind === "choice" || kind === "call" || kind === "entry",
  );

/** A path that the rule takes, if one is easy to name. */
function requestFor(when: Condition): string {
  const [test, ...others] = conjuncts(when);
  const start =
    test?.kind === "matches" && isFact(test.subject, "path") && others.length === 0
      ? test.pattern
      : undefined;
  const paths = start
    ? ["", "page", "1"].map((end) => fixedPrefix(start) + end).filter((path) => findsMatch(start, path))
    : [];
  return paths.find((path) => /^\/[!-~]*$/.test(path)) ?? "a request that this rule takes";
}

export function reportDifferences(
  builder: Builder,
  { status, query, escapes }: Redirect,
  when: Condition,
): void {
  const { report } = builder.context;
  if (![301, 302, 303, 304, 307, 308].includes(status))
    report(nginxDiagnostics["nginx-redirect-status"](builder.span, status, requestFor(when)));
  const carriesOld = query.added.length > 0 && (query.keepsOld || hasFact(query.added, "query"));
  if (escapes === "path-and-query" && carriesOld)
    report(nginxDiagnostics["nginx-query-escaped-once"](builder.span));
}

export function buildReturn(builder: Builder, redirect: Redirect, unsafe: ReadonlySet<Part>, use: Use): Node {
  const { url, query, fragment } = redirect;
  if (redirect.status === 304) return directive("return", "304");
  const safely = (source: Text): Text =>
    source.flatMap((part) => (unsafe.has(part) ? escaped(builder, [part], use) : [part]));
  const location = text(
    safely(url),
    querySuffix({ ...query, added: safely(query.added) }),
    fragment ? text("#", safely(fragment)) : [],
  );
  const status = [301, 303, 307, 308].includes(redirect.status) ? redirect.status : 302;
  return directive("return", String(status), buildValue(builder, location, use));
}
