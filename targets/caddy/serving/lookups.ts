import {
  ADD_SLASH,
  all,
  ALWAYS,
  allOf,
  conjuncts,
  constantOf,
  exactly,
  literal,
  sequence,
  START,
  groupsIn,
  testsOf,
  capture,
  equals,
  fact,
  isRefusal,
  makesHiddenNames,
  matches,
  namesInPath,
  not,
  onDisk,
  onDiskAt,
  programsOfAnyName,
  readByAction,
  regex,
  SAME_QUERY,
  scriptNames,
  text,
  variable,
  wholeFolderOf,
  type Case,
  type Condition,
  type Handler,
  type Part,
  type Prover,
  type Rewrite,
  type Step,
  type Text,
} from "../../../src/built-in.js";
import { native, newScope, NEXT, type Builder } from "../tree/builder.js";
import { guarded, winning } from "../rules/cases.js";
import { buildConditional, type Body } from "../rules/conditions.js";
import { fileLine } from "../rules/matchers.js";
import { isOrdinary } from "./php.js";
import { hasPlainFolders, isAllProxied, whenProxied, wholePathOnDisk } from "./serving.js";
import { buildRewrite, buildSteps } from "../rules/steps.js";
import { at, block, directive, group, value, type Node } from "../tree/tree.js";

const PHP_TWICE = matches(fact("path"), regex("\\.php[^/].*\\.php/"));

/** A name with a dot may be a file's. */
const takesWholeFolder = (prover: Prover, when: Condition): boolean =>
  wholeFolderOf(prover, when)?.includes(".") === false;

/** With `byName`, only the refusals that a folder may have passed but its index page may not. */
export function buildClosed(builder: Builder, only: Condition, byName = false): Node[] {
  const { host, prover } = builder;
  const closed = winning(builder, host.serving.handler).filter(
    ({ when, value: handler }) =>
      handler.kind === "closed" &&
      (!byName || !takesWholeFolder(prover, when)) &&
      prover.canHold(all(when, only)),
  );
  const isStatus = ({ value: handler }: Case<Handler>): boolean =>
    !byName && handler.kind === "closed" && handler.isStatusPage === true;
  const refusals = buildSteps(
    builder,
    closed
      .filter((entry) => !isStatus(entry))
      .map(({ when, origin }) => ({
        when,
        origin,
        reason: origin ? undefined : "Apache never serves these.",
        actions: [{ kind: "refuse", status: 403 }],
      })),
  );
  const pages = closed.filter(isStatus);
  return [
    ...refusals,
    ...pages.map((entry) => guarded(builder, entry, "status", () => [directive("metrics")])),
  ];
}

function missingBeforeHidden({ host, prover }: Builder): Step[] {
  if (!makesHiddenNames(prover, host)) return [];
  const when = all(
    matches(fact("path"), regex("^(.*?)/\\.ht"), "folder"),
    not(onDisk("folder", onDiskAt(prover, host, capture("folder", 1), ALWAYS))),
  );
  const reason = "A rule can make a name that starts with .ht from a folder that does not exist.";
  return [{ when, actions: [{ kind: "refuse", status: 404 }], reason }];
}

/** The host's steps. One of them may be what refuses the names that start with `.ht`. */
export function stepsOf(builder: Builder): readonly Step[] {
  const { host, prover } = builder;
  const missing = missingBeforeHidden(builder);
  if (missing.length === 0) return host.steps;
  const isHidden = matches(fact("fileName"), regex("^\\.ht"));
  const place = host.steps.findIndex((step) => isRefusal(step) && prover.implies(isHidden, step.when));
  return place < 0 ? host.steps : host.steps.toSpliced(place, 0, ...missing);
}

function buildIndex(
  builder: Builder,
  { when, value: names, origin }: Case<readonly string[]>,
  next: string | undefined,
): Node[] {
  const { host, prover } = builder;
  const folder = wholePathOnDisk(builder);
  const lookUp =
    (path: Text): Body =>
    (scope) =>
      buildRewrite(
        builder,
        { kind: "rewrite", path, query: SAME_QUERY, then: "lookup" },
        ALWAYS,
        scope,
        next,
      );
  const onDiskFor = (name: string): Text =>
    name.startsWith("/") ? onDiskAt(prover, host, text(name), ALWAYS) : text(folder, name);
  const asked = all(
    when,
    matches(fact("path"), regex("/$")),
    names.some((name) => name.startsWith("/")) ? onDisk("folder", folder) : ALWAYS,
  );
  if (host.serving.alias.length === 1 && names.length > 0 && names.every((name) => !name.startsWith("/"))) {
    const found = fileLine(builder, names.map(onDiskFor), newScope());
    return [
      guarded(
        builder,
        { when: asked, origin },
        "index_page",
        lookUp(native("file_match.relative")),
        [],
        [found],
      ),
    ];
  }
  return names.map((name) =>
    guarded(
      builder,
      { when: all(asked, onDisk("file", onDiskFor(name))), origin },
      "index_page",
      lookUp(name.startsWith("/") ? text(name) : text(fact("path"), name)),
    ),
  );
}

/** For a path that is known to be a folder. One without an index page is refused, unless it may be listed. */
function buildPlainFolder(builder: Builder, next: string | undefined): Node[] {
  const { index, listing } = builder.host.serving;
  const isListed = listing.some((entry) => entry.value);
  const slash: Step = {
    when: matches(fact("path"), regex("[^/]$")),
    actions: [ADD_SLASH],
    reason: "A folder gets its slash.",
  };
  const pages = winning(builder, index).map(({ when, value: names, origin }) => {
    if (names.length === 0)
      return isListed
        ? group([])
        : guarded(builder, { when, origin }, "no_index", () => [directive("error", "403")]);
    const candidates = names.map((name) =>
      text(fact("documentRoot"), name.startsWith("/") ? [] : fact("path"), name),
    );
    const tried = [
      ...fileLine(builder, candidates, newScope()).words.slice(1),
      ...(isListed ? [] : ["=403"]),
    ];
    const toPage: Rewrite = {
      kind: "rewrite",
      path: native("file_match.relative"),
      query: SAME_QUERY,
      then: "lookup",
    };
    const lookUp: Body = (scope) => buildRewrite(builder, toPage, ALWAYS, scope, next);
    // The matchers of a set run in no fixed order, and one that refuses must not run for another case's folder.
    const find: Body = (scope) =>
      lookUp(newScope()).length === 1
        ? [directive("try_files", ...tried)]
        : buildConditional(builder, ALWAYS, [], lookUp, scope, "index_page", [directive("file", ...tried)]);
    const isUnmoved = index.length > 1 ? matches(fact("path"), regex("/$")) : ALWAYS;
    return guarded(builder, { when: all(when, isUnmoved), origin }, "index", find);
  });
  return [...buildSteps(builder, [slash]), ...pages];
}

/** The root is a folder, so it is never missing. A target that is missing gives 404 with or without the rewrite. */
function withoutNeedlessTests({ prover }: Builder, when: Condition, to: Rewrite): Condition {
  const target = constantOf(to.path);
  if (target === undefined || to.then !== "serve") return when;
  const reads = readByAction(to);
  const isRead = (part: Condition): boolean =>
    testsOf(part).some((test) => test.kind === "matches" && groupsIn(reads, test.binds ?? "").size > 0);
  const itself = target.endsWith(".php")
    ? sequence(START, literal(target), regex("(?:/|$)"))
    : exactly(target);
  const mayMatter = all(matches(fact("path"), regex("^/[^/]")), not(matches(fact("path"), itself)));
  return allOf(conjuncts(when).filter((part) => isRead(part) || !prover.implies(mayMatter, part)));
}

/** What ends a pass: refusals, a folder's slash and index page, and the fallback. `next` follows a lookup. */
export function buildLookups(builder: Builder, next: string | undefined): Node[] {
  const { serving, assumptions } = builder.host;
  const slash: Step = {
    when: all(matches(fact("path"), regex("[^/]$")), onDisk("folder", fact("diskFile"))),
    actions: [ADD_SLASH],
    reason: "A folder gets its slash.",
  };
  const proxied = whenProxied(builder);
  const isMissing = all(
    not(onDisk("file", fact("diskFile"))),
    not(onDisk("folder", fact("diskFile"))),
    // An index page that awaits its own pass has taken the folder's place since the walk.
    builder.walks ? not(onDisk("file", wholePathOnDisk(builder))) : ALWAYS,
  );
  const isSettled = next === undefined ? ALWAYS : not(equals(variable(NEXT), text(next)));
  // `split_path` looks only at the first `.php`, even inside a name.
  const isPlain = isOrdinary(builder) && !builder.walks && !assumptions?.disk.hasPhpTwice();
  const hasFolderLeft = !hasPlainFolders(builder) || serving.listing.some((entry) => entry.value);
  const orFolder = hasFolderLeft ? [directive("try_files", value(at("path")), value(at("path"), "/"))] : [];
  const whenMissing = (
    entry: Pick<Case<unknown>, "when" | "origin">,
    stem: string,
    body: Body,
    reads: readonly Part[] = [],
  ): Node =>
    guarded(
      builder,
      { ...entry, when: all(entry.when, isPlain ? ALWAYS : isMissing) },
      stem,
      body,
      reads,
      isPlain ? [block(["not", "file"], [...orFolder, directive("split_path", ".php")])] : [],
    );
  const fallbacks = winning(builder, serving.fallback).flatMap(({ value: to, ...entry }) => {
    if (!to) return [];
    if (isPlain) assumptions?.state({ code: "one-php-in-name", covers: PHP_TWICE });
    const own = isPlain ? withoutNeedlessTests(builder, entry.when, to) : entry.when;
    const mayBeProxied = hasPlainFolders(builder) && builder.prover.canHold(all(own, proxied));
    return whenMissing(
      { ...entry, when: all(own, mayBeProxied ? not(proxied) : ALWAYS) },
      "fallback",
      (scope) => buildRewrite(builder, to, entry.when, scope, to.then === "lookup" ? next : undefined),
      readByAction(to),
    );
  });
  // Current Caddy answers 400 for a path that goes on after a file.
  const belowFile = all(
    isSettled,
    not(programsOfAnyName(builder.host)),
    matches(fact("path"), regex("\\.\\w+/")),
    not(namesInPath(matches(fact("fileName"), scriptNames(builder.host)), "any")),
  );
  const isNoFile = all(not(proxied), not(onDisk("file", wholePathOnDisk(builder))));
  const lookUp = (): Node[] => [
    ...buildSteps(builder, [slash]),
    ...winning(builder, serving.index).flatMap((entry) => buildIndex(builder, entry, next)),
    ...fallbacks,
    guarded(
      builder,
      { when: all(belowFile, not(onDisk("exists", wholePathOnDisk(builder)))) },
      "missing",
      () => [directive("error", "404")],
    ),
  ];
  const refusals = [...buildSteps(builder, missingBeforeHidden(builder)), ...buildClosed(builder, ALWAYS)];
  if (isAllProxied(builder)) return refusals;
  if (!hasPlainFolders(builder))
    return [...refusals, guarded(builder, { when: isNoFile }, "no_file", lookUp)];
  const isFolder = onDisk("folder", wholePathOnDisk(builder));
  return [
    ...refusals,
    guarded(builder, { when: all(isFolder, not(proxied)) }, "folder", () => buildPlainFolder(builder, next)),
    ...fallbacks,
  ];
}
