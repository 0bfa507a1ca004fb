import {
  all,
  ALWAYS,
  any,
  fact,
  fixedStrings,
  isNameTest,
  matches,
  namesInPath,
  not,
  onDisk,
  onDiskAt,
  readByText,
  regex,
  requestHeader,
  SAME_QUERY,
  testsOf,
  text,
  type Condition,
  type Text,
} from "../../src/plugin.js";
import type { Builder, Scope } from "./builder.js";
import { guarded, winning } from "./cases.js";
import { buildConditional, type Body } from "./conditions.js";
import { findContentType, sendContentType, WITHOUT_CHARSET } from "./content-type.js";
import { caddyDiagnostics } from "./diagnostics.js";
import { servedHeaders } from "./headers.js";
import { nativeCondition, nativeText } from "./native-terms.js";
import { buildScript, isOrdinary, SCRIPT_AND_REST } from "./php.js";
import { buildProxy } from "./proxy.js";
import { requestHeaders } from "./request-headers.js";
import { at, block, directive, group, value, type Node } from "./tree.js";
import { buildPieces, setVariable } from "./values.js";

export const wholePathOnDisk = ({ prover, host }: Builder): Text =>
  onDiskAt(prover, host, fact("path"), ALWAYS);

function buildFileServer(builder: Builder, isTyped: boolean): Node[] {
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
      // The file is found first, because a rewrite would cut its name at a `?`.
      const found = any(onDisk("file", onDiskPath), onDisk("folder", onDiskPath));
      const there = (inner: Scope): Node[] => [
        setVariable("disk_path", buildPieces(builder, nativeText(builder, onDiskPath), inner)),
        directive("root", "*", "/"),
        directive("rewrite", "*", value(at("vars.disk_path"))),
        block(["file_server", ...words], options),
      ];
      return [
        ...buildConditional(
          builder,
          nativeCondition(builder, all(found, not(matches(fact("path"), regex("[?%]"))))),
          [],
          there,
          scope,
          "found",
        ),
        directive("error", "404"),
      ];
    };
  const isFolder = onDisk("folder", onDiskPath);
  const listed = winning(builder, serving.listing).filter((entry) => entry.value);
  const noEtag = winning(builder, response.sendsEtag).filter((entry) => !entry.value);
  return [
    ...noEtag.map((entry) => guarded(builder, entry, "no_etag", () => [directive("header", "-Etag")])),
    guarded(builder, { when: endsInSlash }, "folder", () => [
      ...listed.map((entry) =>
        guarded(builder, { ...entry, when: all(entry.when, isFolder) }, "listed", serve("browse")),
      ),
      guarded(builder, { when: isFolder }, "no_index", () => [directive("error", "403")]),
      // Current Caddy would serve `/secret.txt/` as the file, past every rule for its name.
      directive("error", "404"),
    ]),
    ...(isTyped ? sendContentType(builder) : []),
    WITHOUT_CHARSET,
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
  const type = findContentType(builder);
  const handlers = winning(builder, serving.handler, (earlier) => earlier.kind === "file").map((entry) => {
    const { when, value: handler } = entry;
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
    if (handler.kind !== "php") return group([]);
    const isNarrow =
      testsOf(when).some((test) => isNameTest(test) && fixedStrings(test.pattern)) &&
      entry.origin !== undefined;
    const named = { ...entry, when: isNarrow ? when : namesInPath(when, "any") };
    const run: Body = () => buildScript(builder, handler.address, isError);
    if (!isOrdinary(builder)) return guarded(builder, named, "php", run);
    const isAnyScript = builder.prover.implies(SCRIPT_AND_REST, named.when);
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
    ...requestHeaders(builder),
    ...handlers,
    ...buildFileServer(builder, type.length > 0),
  ];
}
