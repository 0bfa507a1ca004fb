import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  choice,
  constantOf,
  exactly,
  fact,
  groupByHeader,
  headerAfter,
  isAlways,
  isNever,
  matches,
  namesInPath,
  not,
  regex,
  rewriteOf,
  testsOnly,
  text,
  textKey,
  type Condition,
  type HeaderChange,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { hasProxies } from "../serving/proxy.js";
import { $, block, directive, group, pattern, read, value, type Node } from "../tree/tree.js";
import { afterSteps, buildValue, headerSuffix } from "../rules/values.js";

/** Headers that NGINX writes itself, and that `add_header` would only double. */
const SERVERS_OWN =
  /^(?:server|date|connection|keep-alive|content-length|transfer-encoding|accept-ranges|content-type|etag)$/i;

export const replaces = ({ kind }: HeaderChange): boolean => kind === "set" || kind === "unset";

/** Holds when a file, a listing or an application answered, whatever the status. */
export function isServed(builder: Builder): Condition {
  // One header's own map can ask.
  if (
    builder.host.response.headers.filter((change) => !change.always && change.kind !== "unset").length === 1
  )
    return matches(
      text(native("status"), native("upstream_status"), native("sent_http_last_modified")),
      regex("^(?:200|304|....)"),
    );
  const name = builder.once("served", () => {
    const flag = builder.global("served");
    const source = value($("status"), $("upstream_status"), $("sent_http_last_modified"));
    const reason =
      'Without "always", Apache adds a header to what is served, but not to its own errors and redirects.';
    builder.http.push(
      group([block(["map", source, read(flag)], [directive(pattern("~^(200|304|....)"), "1")])], { reason }),
    );
    return flag;
  });
  return matches(native(name), regex("^1$"));
}

/** On a redirect, these would change what a browser does. */
const ACTS_ON_REDIRECTS =
  /^(?:cache-control|expires|pragma|set-cookie|location|refresh|clear-site-data|content-.*|.*-cache-control|surrogate-control)$/i;
const HAS_EXTENSION = regex("\\.\\w+$");

/**
 * Without `always`, NGINX adds a header to its redirects too, and to no error. That will do for a header that no
 * script and no error page gets, if it does nothing on a redirect or meets none.
 */
function fitsPlainLine(
  { host, prover }: Builder,
  { name, when }: HeaderChange,
  fromApplication: Condition,
): boolean {
  if (!host.assumptions || !testsOnly(when, "path", "fileName")) return false;
  const place = namesInPath(when, "last");
  const meets = (other: Condition): boolean => prover.canHold(all(place, other));
  const isOnErrorPage = host.response.errorPages.some(({ page }) =>
    page.some(({ value: to }) => {
      if (to.kind !== "page") return false;
      const path = constantOf(to.path) ?? "";
      const mayLeadOn =
        !/\.\w+$/.test(path) ||
        host.steps.some(rewriteOf) ||
        host.serving.fallback.some((entry) => entry.value);
      return mayLeadOn || meets(matches(fact("path"), exactly(path)));
    }),
  );
  if (isOnErrorPage || prover.canHold(all(when, fromApplication))) return false;
  if (!ACTS_ON_REDIRECTS.test(name)) return true;
  return (
    prover.implies(place, matches(fact("path"), HAS_EXTENSION)) &&
    !host.response.errorPages.some(({ page }) => page.some((entry) => entry.value.kind === "redirect")) &&
    !host.steps.some((step) => step.actions.at(-1)?.kind === "redirect" && meets(step.when))
  );
}

function isSupported(builder: Builder, change: HeaderChange, reachesApplication: boolean): boolean {
  const { name, kind, origin } = change;
  const isCookie = /^set-cookie$/i.test(name);
  const losesCookies =
    isCookie && reachesApplication && (kind === "edit" || (replaces(change) && !isAlways(change.when)));
  const isLost =
    /^content-type$/i.test(name) && !(change.kind === "set" && constantOf(change.value) !== undefined);
  const isPartial = change.kind === "edit" && change.everywhere && !SERVERS_OWN.test(name);
  if ((losesCookies || isLost || isPartial) && origin)
    builder.context.report(nginxDiagnostics["nginx-header-unsupported"](origin.span, name));
  return !SERVERS_OWN.test(name) && !(losesCookies && kind !== "set");
}

interface BuiltHeaders {
  readonly nodes: Node[];
  /** The application's own headers that must not go out as they came. */
  readonly hidden: string[];
}

/** One header's changes in one of Apache's two tables. Each value that is added gets a line of its own. */
function buildHeader(
  builder: Builder,
  terms: NativeTerms,
  changes: readonly HeaderChange[],
  fromApplication: Condition,
  built: BuiltHeaders,
): void {
  const reaches = ({ when }: HeaderChange): boolean => builder.prover.canHold(all(when, fromApplication));
  const kept = changes.filter((change) => isSupported(builder, change, reaches(change)));
  const [first] = kept;
  if (!first) return;
  const { name, always } = first;
  const adds = (change: HeaderChange): boolean => ["add", "append", "merge"].includes(change.kind);
  const main = kept.filter((change) => !adds(change));
  const isOwn = /^last-modified$/i.test(name);
  const hides = !isOwn && main.some((change) => reaches(change) && (!always || change.kind === "unset"));
  const original = isOwn
    ? native("sent_http_last_modified")
    : hides && !/^set-cookie$/i.test(name)
      ? native(`upstream_http_${headerSuffix(name)}`)
      : [];
  if (hides) built.hidden.push(name);

  const isPlain = !always && kept.every((change) => fitsPlainLine(builder, change, fromApplication));
  const lines: { value: Text; change: HeaderChange }[] = [];
  if (main[0]) lines.push({ value: main.reduce(headerAfter, original), change: main.at(-1) ?? main[0] });
  for (const [at, change] of kept.entries()) {
    if (!adds(change) || change.kind === "unset") continue;
    const holdsIt = (earlier: HeaderChange): boolean =>
      change.kind === "merge" &&
      "value" in earlier &&
      (constantOf(earlier.value) ?? "").split(/\s*,\s*/).includes(constantOf(change.value) ?? ",");
    const cancelling = [...kept.slice(0, at).filter(holdsIt), ...kept.slice(at + 1).filter(replaces)];
    const when = builder.prover.simplify(all(change.when, allOf(cancelling.map((other) => not(other.when)))));
    const line = choice(name, [{ when, value: change.value }]);
    if (!isNever(when) && !lines.some((other) => textKey(other.value) === textKey(line)))
      lines.push({ value: line, change });
  }
  for (const { value: line, change } of lines) {
    if (line.length === 0 && !isOwn) continue;
    builder.span = change.origin?.span ?? builder.span;
    const isExact = always || (builder.hasMaps && !isOwn && !isPlain);
    const own = terms.text(line, always);
    const shown = always || !isExact ? own : choice(name, [{ when: isServed(builder), value: own }]);
    const word = buildValue(builder, shown, afterSteps(builder));
    built.nodes.push(group([directive("add_header", name, word, ...(isExact ? ["always"] : []))], change));
  }
}

export function buildResponseHeaders(builder: Builder, terms: NativeTerms): BuiltHeaders {
  const { response, serving } = builder.host;
  const proxies = hasProxies(builder.host);
  const fromApplication = proxies
    ? ALWAYS
    : anyOf(
        serving.handler.flatMap(({ when, value: handler }) =>
          handler.kind === "file" || handler.kind === "closed" ? [] : [when],
        ),
      );
  const built: BuiltHeaders = { nodes: [], hidden: [] };
  if (response.headers.some((change) => /^server$/i.test(change.name) && replaces(change)))
    built.nodes.push(directive("server_tokens", "off"));
  // Whether a file was served shows in its Last-Modified, so that header is changed last.
  const isLast = ([change]: HeaderChange[]): number => Number(/^last-modified$/i.test(change?.name ?? ""));
  for (const always of [true, false]) {
    const table = groupByHeader(response.headers.filter((change) => change.always === always)).sort(
      (a, b) => isLast(a) - isLast(b),
    );
    for (const changes of table) buildHeader(builder, terms, changes, fromApplication, built);
  }
  return { ...built, hidden: [...new Set(built.hidden)] };
}
