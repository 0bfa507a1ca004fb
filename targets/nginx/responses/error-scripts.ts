import {
  all,
  constantOf,
  exactly,
  fact,
  hasErrorScript,
  isSeenMissing,
  matches,
  mayChooseStatus,
  NEVER,
  rewriteOf,
  wholeScript,
  type Host,
  type Origin,
} from "../../../src/built-in.js";
import { INTERNAL, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { internalLocation } from "../rules/internal-locations.js";
import { hasProxies } from "../serving/proxy.js";
import type { Route } from "../serving/route.js";
import {
  $,
  block,
  directive,
  group,
  isRead,
  oneLine,
  pattern,
  read,
  set,
  value,
  type Node,
} from "../tree/tree.js";

/*
 * `error_page` forces its status on a script, and with `=` a script that chooses none answers 200. So the script
 * runs with the error's status, and if it chooses another, NGINX catches that and runs it again with `=`.
 */

const CHOOSABLE = [301, 302, 303, 307, 308, 400, 401, 403, 404, 405, 410, 429, 451, 500, 503];

/** For each script location that serves error pages, the statuses that it serves them for. */
export type ErrorScripts = ReadonlyMap<Route, ReadonlySet<number>>;

/** A page that is not named as a file is a folder's index script, or whatever the rules make of it. */
function placesOf({ steps, serving }: Host, page: string): string[] {
  if (/\.\w+(?:\/|$)/.test(page)) return [page];
  const rewrites = [...steps.map(rewriteOf), ...serving.fallback.map((entry) => entry.value)];
  return [
    page,
    ...serving.index.flatMap((entry) => (page.endsWith("/") ? entry.value.map((name) => page + name) : [])),
    ...rewrites.flatMap((rewrite) => (rewrite && constantOf(rewrite.path)) ?? []),
  ];
}

interface ErrorScript {
  readonly route: Route;
  readonly status: number;
  readonly origin: Origin | undefined;
  readonly page: string;
  /** Its URL, without path info. */
  readonly script: string;
}

function listErrorScripts({ host, prover }: Builder, routes: readonly Route[]): ErrorScript[] {
  return host.response.errorPages.flatMap(({ status, page: cases }) =>
    cases.flatMap(({ value: to, origin }) => {
      if (to.kind !== "page" || status < 400) return [];
      const page = constantOf(to.path) ?? "";
      return [...new Set(placesOf(host, page))].flatMap((place) => {
        const isThere = matches(fact("path"), exactly(place));
        const route = routes.find(({ when }) => prover.canHold(all(when, isThere)));
        const script = place.replace(/(?<=\.php)\/.*/, "");
        return route?.handler.kind === "php" ? [{ route, status, origin, page, script }] : [];
      });
    }),
  );
}

/** States that the scripts keep the error's status, unless the disk speaks against it. */
function assumeStatusKept({ host: { assumptions } }: Builder, scripts: readonly ErrorScript[]): boolean {
  if (!assumptions) return false;
  const { disk } = assumptions;
  const isDoubtful = ({ page, script, status }: ErrorScript): boolean =>
    page === "" || mayChooseStatus(disk, script, status) || isSeenMissing(disk, script);
  if (scripts.some(isDoubtful)) return false;
  for (const { script } of scripts) {
    const covers = matches(fact("path"), exactly(script));
    assumptions.state({ code: "error-script-status", subject: script, covers });
  }
  return true;
}

/** A script that serves several errors may well ask which one it has, so that is assumed only of one that was read. */
function assumeStatusUnread({ host: { assumptions } }: Builder, scripts: readonly ErrorScript[]): boolean {
  if (!assumptions || scripts.length === 0) return false;
  const mayRead = ({ script, status }: ErrorScript): boolean =>
    wholeScript(assumptions.disk, script)?.includes("REDIRECT_STATUS") ??
    scripts.some((other) => other.script === script && other.status !== status);
  if (scripts.some(mayRead)) return false;
  for (const { script } of scripts)
    assumptions.state({ code: "no-redirect-status", subject: script, covers: NEVER });
  return true;
}

/** The scripts whose status must be watched, and whether scripts must be told the error's. */
export function findErrorScripts(
  builder: Builder,
  routes: readonly Route[],
): { watched: ErrorScripts; tellsStatus: boolean } {
  const scripts = listErrorScripts(builder, routes);
  const watched = new Map<Route, Set<number>>();
  const tellsStatus = hasErrorScript(builder.host);
  if (assumeStatusKept(builder, scripts))
    return { watched, tellsStatus: tellsStatus && !assumeStatusUnread(builder, scripts) };
  for (const { route, status } of scripts) watched.set(route, (watched.get(route) ?? new Set()).add(status));
  const span = scripts.find(({ origin }) => origin)?.origin?.span;
  if (span) builder.context.report(nginxDiagnostics["nginx-error-script-success"](span));
  return { watched, tellsStatus };
}

/** The line that sends an error from a script's location to one that watches the status. `body` is its usual one. */
export function watchStatus(builder: Builder, statuses: ReadonlySet<number>, body: readonly Node[]): Node {
  const own = `@${builder.fresh("own_status")}`;
  const catching = (known?: number): Node =>
    directive("error_page", ...CHOOSABLE.filter((status) => status !== known).map(String), "=", own);
  // A script that only repeats the error's status need not run again.
  const caught =
    statuses.size === 1
      ? [catching(...statuses)]
      : [
          catching(),
          ...(statuses.has(404) ? [block(["if", read("status"), "=", "404"], [catching(404)])] : []),
        ];
  const prefix = internalLocation(
    builder,
    builder.fresh("error_script"),
    "An error page's script keeps the error's status. If it chooses another, it runs again below.",
    [...body, directive("fastcgi_intercept_errors", "on"), ...caught],
  );
  // By then the path info has been split off.
  const again = body.filter((node) => node.kind === "group" || !isRead(node.words[1], "path_info"));
  builder.helpers.push(block(["location", own], again));
  return oneLine(
    ["if", read("status"), "!=", "000"],
    [directive("rewrite", pattern("^"), value(prefix, $("uri")), "last")],
  );
}

/** Catching an error page's status takes `recursive_error_pages`, under which a page that fails would go round. */
export function stopErrorLoops(builder: Builder): Node {
  const path = builder.once("failed", () => INTERNAL + builder.fresh("failed"));
  const answers = builder.host.response.errorPages
    .filter(({ status, page }) => status !== 404 && page.some((entry) => entry.value.kind === "page"))
    .map(({ status }) =>
      oneLine(["if", read("status"), "=", String(status)], [directive("return", String(status))]),
    );
  // Any `error_page` of its own drops those that it would inherit.
  const withoutPages = directive("error_page", "598", path);
  builder.helpers.push(
    block(
      ["location", "=", path],
      [directive("internal"), withoutPages, ...answers, directive("return", "404")],
    ),
  );
  return group(
    [
      oneLine(["if", read("status"), "!=", "000"], [set("error_passes", value($("error_passes"), "+"))]),
      oneLine(["if", read("error_passes"), "=", "++++"], [directive("rewrite", pattern("^"), path, "last")]),
    ],
    { reason: "An error page that fails itself is given up." },
  );
}

/** For the end of a pass: under `recursive_error_pages`, a page that is missing would get the page for 404. */
export function giveUpMissingPage(builder: Builder): Node[] {
  const { response, serving } = builder.host;
  // Only `stopErrorLoops` gives this a path.
  const path = builder.once("failed", () => "");
  if (!path) return [];
  const pages = response.errorPages.flatMap(({ page }) =>
    page.flatMap(({ value: to }) => (to.kind === "page" ? [constantOf(to.path)] : [])),
  );
  const isElsewhere =
    hasProxies(builder.host) ||
    [...serving.fallback, ...serving.alias].some((entry) => entry.value) ||
    pages.some((page) => page === undefined || /\.\w+\//.test(page));
  if (isElsewhere || pages.every((page) => page?.endsWith(".php"))) return [];
  const lines = [
    set("without_page", ""),
    oneLine(["if", "!-e", read("request_filename")], [set("without_page", value($("status"), $("uri")))]),
    oneLine(
      ["if", read("without_page"), "~", pattern("^[45](?!.*\\.php/)")],
      [directive("rewrite", pattern("^"), path, "last")],
    ),
  ];
  return [group(lines, { reason: "An error keeps its status when its page is missing." })];
}

/** A named location that answers with a bare error of its own must not be led back to. */
export const withoutRecursion = (helper: Node): Node => {
  if (helper.kind === "group") return { ...helper, nodes: helper.nodes.map(withoutRecursion) };
  const name = helper.words[1];
  return typeof name === "string" && /^@(?:plain|index_script)/.test(name)
    ? { ...helper, body: [directive("recursive_error_pages", "off"), ...(helper.body ?? [])] }
    : helper;
};
