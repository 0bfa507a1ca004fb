import {
  all,
  ALWAYS,
  anyOf,
  constantOf,
  isAlways,
  isProgram,
  rewriteOf,
  fact,
  fixedStrings,
  isFact,
  isNameTest,
  matches,
  namesInPath,
  onDisk,
  onDiskAt,
  readByText,
  regex,
  requestHeader,
  SAME_QUERY,
  takesFolders,
  testsOf,
  text,
  type Condition,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type Scope } from "../tree/builder.js";
import { guarded, winning } from "../rules/cases.js";
import { buildPrograms } from "./cgi.js";
import { buildConditional, type Body } from "../rules/conditions.js";
import {
  buildTypeMap,
  correctOwnTypes,
  findContentType,
  sendContentType,
} from "../responses/content-type.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { directPages } from "../responses/direct-pages.js";
import { servedHeaders } from "../responses/headers.js";
import { nativeText } from "../rules/native-terms.js";
import { buildScript, isOrdinary, SCRIPT_AND_REST } from "./php.js";
import { buildProxy } from "./proxy.js";
import { requestHeaders } from "./request-headers.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";
import { buildPieces, setVariable, subjectPieces } from "../rules/values.js";

export const wholePathOnDisk = ({ prover, host }: Builder): Text =>
  onDiskAt(prover, host, fact("path"), ALWAYS);

/** Whether all files lie in the document root, so that one test tells a folder and Caddy finds a file itself. */
export const hasPlainFolders = ({ host: { serving } }: Builder): boolean =>
  serving.alias.length === 1 && !serving.handler.some(({ value: handler }) => isProgram(handler));

export const whenProxied = (builder: Builder): Condition =>
  anyOf(
    winning(builder, builder.host.serving.handler).flatMap((entry) =>
      entry.value.kind === "proxy" ? [entry.when] : [],
    ),
  );

export const isAllProxied = (builder: Builder): boolean =>
  builder.prover.implies(matches(fact("path"), regex("^/")), whenProxied(builder));

export const refuseFolder = (builder: Builder): Node =>
  guarded(builder, { when: onDisk("folder", wholePathOnDisk(builder)) }, "no_index", () => [
    directive("error", "403"),
  ]);

/** `{path}` keeps its dot segments, which must never reach a place on disk. */
function cleanPath(builder: Builder, scope: Scope): Text {
  subjectPieces(builder, fact("path"), scope);
  return native("vars.clean_path");
}

/** The text with `path` wherever it holds the request's path. Its tests stay as they are. */
const withPath = (source: Text, path: Text): Text =>
  source.flatMap((part) =>
    part.kind === "choice"
      ? { ...part, cases: part.cases.map((entry) => ({ ...entry, value: withPath(entry.value, path) })) }
      : isFact([part], "path")
        ? path
        : part,
  );

/** Whether a rewrite may lead to a file, which `file_server` might then redirect to for its own reasons. */
function rewritesToFile({ host }: Builder): boolean {
  const rewrites = [...host.steps.map(rewriteOf), ...host.serving.fallback.map((entry) => entry.value)];
  // It redirects only a URL that has the file's name and a slash, which no link has if that name has an extension.
  const harmless = host.assumptions ? /\.\w+$/ : /\.php$/;
  return rewrites.some((to) => to && !harmless.test(constantOf(to.path.slice(-1)) ?? ""));
}

/** The `file` matcher finds no name with a backslash. */
function serveBackslashes(builder: Builder): Node[] {
  const { assumptions, steps } = builder.host;
  const namesOne = steps.some((step) => constantOf(rewriteOf(step)?.path ?? [])?.includes("\\"));
  if (assumptions && !namesOne) return [];
  const matcher = `@${builder.fresh("backslash")}`;
  return [directive(matcher, "path_regexp", raw("\\x5c.*[^/]$")), directive("file_server", matcher)];
}

/** For a site whose folders have all been answered by now. */
function buildPlainFileServer(builder: Builder, isError: boolean): Node[] {
  const { assumptions, response } = builder.host;
  if (isError && directPages(builder)) return [directive("file_server")];
  const isRewritten = isError || rewritesToFile(builder);
  if (isRewritten || !assumptions || response.errorPages.some(({ status }) => status === 404)) {
    const matcher = `@${builder.fresh("file")}`;
    return [
      ...serveBackslashes(builder),
      group([directive(matcher, "file", value(at("path"), "/../", at("file")), "=404")], {
        reason: "A file answers to its own name only. Current Caddy would take /a.txt/ for /a.txt.",
      }),
      isRewritten
        ? block(["file_server", matcher], [directive("disable_canonical_uris")])
        : directive("file_server", matcher),
    ];
  }
  assumptions.state({ code: "no-slash-after-file", covers: matches(fact("path"), regex("\\.\\w+/")) });
  return [directive("file_server")];
}

function buildFileServer(builder: Builder, isTyped: boolean, isError: boolean): Node[] {
  const { serving, response } = builder.host;
  const onDiskPath = wholePathOnDisk(builder);
  const endsInSlash = matches(fact("path"), regex("/$"));
  const serve =
    (...words: string[]): Body =>
    (scope) => {
      const options = [
        directive("disable_canonical_uris"),
        ...(words.length > 0 ? [directive("index", ".none")] : []),
      ];
      if (serving.alias.length === 1) return [block(["file_server", ...words], options)];
      // A rewrite would cut the file's name at a `?` and decode it again, so the file itself is made the root.
      const place = withPath(onDiskPath, cleanPath(builder, scope));
      scope.before.push(setVariable("disk_path", buildPieces(builder, nativeText(builder, place), scope)));
      const file = native("vars.disk_path");
      const there = (): Node[] => [
        directive("rewrite", "*", "/"),
        block(["file_server", ...words], [directive("root", value(at("vars.disk_path"))), ...options]),
      ];
      const found = onDisk(words.length > 0 ? "folder" : "file", file);
      return [...buildConditional(builder, found, [], there, scope, "found"), directive("error", "404")];
    };
  const isFolder = onDisk("folder", onDiskPath);
  const isPage = isError && directPages(builder) !== undefined;
  const listed = isPage ? [] : winning(builder, serving.listing).filter((entry) => entry.value);
  const noEtag = winning(builder, response.sendsEtag).filter((entry) => !entry.value);
  const untagged = noEtag.map((entry) =>
    guarded(builder, entry, "no_etag", () => [directive("header", "-Etag")]),
  );
  const types = [
    ...(isTyped ? sendContentType(builder) : buildTypeMap(builder)),
    ...correctOwnTypes(builder),
  ];
  if (hasPlainFolders(builder)) {
    const listings = listed.map((entry) =>
      guarded(builder, { ...entry, when: all(entry.when, isFolder) }, "listed", serve("browse")),
    );
    const refusal =
      listed.some(({ when }) => isAlways(when)) || listed.length === 0 ? [] : [refuseFolder(builder)];
    return [...untagged, ...listings, ...refusal, ...types, ...buildPlainFileServer(builder, isError)];
  }
  return [
    ...untagged,
    guarded(builder, { when: endsInSlash }, "folder", () => [
      ...listed.map((entry) =>
        guarded(builder, { ...entry, when: all(entry.when, isFolder) }, "listed", serve("browse")),
      ),
      refuseFolder(builder),
      // Current Caddy would serve `/secret.txt/` as the file, past every rule for its name.
      directive("error", "404"),
    ]),
    ...types,
    guarded(builder, { when: ALWAYS }, "file", serve()),
  ];
}

/** Answers a request that the passes have let through. */
export function buildServing(builder: Builder, isError: boolean): Node[] {
  const { serving, response } = builder.host;
  const substituted = response.substitutions.find((entry) => entry.value);
  if (substituted) builder.leaveOut("replace text in a response", substituted.origin?.span);
  const unlinked = serving.links.find((entry) => entry.value !== "all" && entry.origin);
  if (unlinked)
    builder.context.report(caddyDiagnostics["caddy-links-followed"](unlinked.origin?.span ?? builder.span));
  const limits = winning(builder, serving.bodyLimit).filter(
    (entry) => entry.origin && entry.value > 0 && !isError,
  );
  const tooLong = (bytes: number): Condition => ({
    kind: "less",
    left: text(String(bytes)),
    right: requestHeader("content-length"),
    order: "integer",
  });
  const isFolder = onDisk("folder", wholePathOnDisk(builder));
  const pages = isError ? directPages(builder) : undefined;
  const type = findContentType(builder);
  const handlers = winning(builder, serving.handler, (earlier) => earlier.kind === "file").map((entry) => {
    const { when, value: handler } = entry;
    if (pages?.mayHold(when) === false) return group([]);
    if (handler.kind === "proxy") {
      const url = nativeText(builder, handler.url);
      return guarded(
        builder,
        entry,
        "proxied",
        (scope) => buildProxy(builder, { ...handler, url, query: SAME_QUERY }, when, scope),
        readByText(url),
      );
    }
    if (handler.kind !== "php" || handler.isCgi) return group([]);
    const isNarrow =
      testsOf(when).some((test) => isNameTest(test) && fixedStrings(test.pattern)) &&
      entry.origin !== undefined;
    const named = { ...entry, when: isNarrow ? when : namesInPath(when, "any") };
    const address = (handler.isNamed ? undefined : serving.phpPool) ?? text(handler.address);
    const run: Body = () => buildScript(builder, address);
    const refusal = (): Node[] => (takesFolders(builder.prover, when) ? [refuseFolder(builder)] : []);
    if (!isOrdinary(builder)) return guarded(builder, named, "php", (scope) => [...refusal(), ...run(scope)]);
    const isAnyScript = builder.prover.implies(SCRIPT_AND_REST, named.when);
    // The snippet asks for a script itself, and names its matchers once in a route.
    if (isAnyScript && serving.handler.filter((other) => other.value.kind === "php").length === 1)
      return group(buildScript(builder, address), entry);
    const isScript = matches(fact("path"), regex("\\.php(?:/|$)"));
    return guarded(builder, { ...named, when: all(isScript, isAnyScript ? ALWAYS : named.when) }, "php", run);
  });
  return [
    ...limits.flatMap((entry) => [
      guarded(builder, { ...entry, when: all(entry.when, tooLong(entry.value)) }, "too_large", () => [
        directive("error", "413"),
      ]),
      guarded(builder, { when: entry.when }, "limited", () => [
        block(["request_body"], [directive("max_size", String(entry.value))]),
      ]),
    ]),
    ...type,
    ...servedHeaders(builder, isError),
    ...(pages?.hasScript === false && hasPlainFolders(builder) ? [] : requestHeaders(builder)),
    ...(pages?.hasScript === false ? [] : buildPrograms(builder, isFolder)),
    ...handlers,
    ...(pages?.hasFile === false || isAllProxied(builder)
      ? []
      : buildFileServer(builder, type.length > 0, isError)),
  ];
}
