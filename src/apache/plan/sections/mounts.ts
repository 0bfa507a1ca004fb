import {
  ALWAYS,
  all,
  allOf,
  matches,
  not,
  type Case,
  type Condition,
  type Origin,
} from "../../../flow/condition.js";
import { unescapePath } from "../../../flow/escape.js";
import type { Handler } from "../../../flow/flow.js";
import { readByText } from "../../../flow/inspect.js";
import { capture, choice, constantOf, fact, leadingLiteral, text, type Text } from "../../../flow/text.js";
import { END, literal, sequence, START } from "../../../regex/build-pattern.js";
import { fixedPrefix } from "../../../regex/inspect-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { Prover } from "../../../flow/prove/prover.js";
import { MAPPING_MATCH, type ProxyRule, type UrlMatch } from "../../site/mapping.js";
import type { HostConfig } from "../../site/site.js";
import { sentPath } from "../sent-path.js";
import { atOrBelow, inside } from "./url-folders.js";
import { escapeLiterals, splitUrl } from "../../../flow/url-text.js";

/** A part of the URL space, and what stands behind it. */
export type Mount = {
  /** Holds for its requests and no others. */
  readonly own: Condition;
  /** The URL folder that holds them all. */
  readonly folder: string;
  readonly origin?: Origin | undefined;
} & (
  | /** `folder` is the folder `directory` on disk, which has no trailing slash. */
    { readonly kind: "fixed"; readonly directory: string }
    /** With `root`, the whole path lies below it. */
  | { readonly kind: "varying"; readonly diskPath: Text; readonly root?: Text }
  | { readonly kind: "proxy"; readonly url: string }
);

export interface UrlSpace {
  /** The document root comes last. */
  readonly mounts: readonly Mount[];
  readonly aliases: readonly Case<Text | null>[];
  /** The handlers that the URL alone decides. */
  readonly handlers: readonly Case<Handler>[];
  /** Where a `ScriptAlias` makes every file a CGI program. */
  readonly programs: readonly Pick<Case<unknown>, "when" | "origin">[];
}

const REST = capture(MAPPING_MATCH, 1);

export const notProxied = (mounts: readonly Mount[]): Condition =>
  allOf(mounts.filter(({ kind }) => kind === "proxy").map(({ own }) => not(own)));

export function matchesUrl(from: UrlMatch): Condition {
  if ("pattern" in from) return matches(fact("path"), from.pattern);
  return from.prefix.endsWith("/") ? inside(from.prefix) : atOrBelow(from.prefix);
}

export function folderOf(from: UrlMatch): string {
  return "prefix" in from
    ? from.prefix.replace(/\/?$/, "/")
    : fixedPrefix(from.pattern).replace(/[^/]*$/, "") || "/";
}

function binding(from: UrlMatch, rest: string): Condition {
  const pattern =
    "pattern" in from
      ? from.pattern
      : sequence(START, literal(from.prefix), regex(from.prefix.endsWith("/") ? "(.*)" : rest), END);
  return matches(fact("path"), pattern, MAPPING_MATCH);
}

function proxyHandler({ from, to }: ProxyRule, keepsSlashes: boolean): { when: Condition; value: Handler } {
  if (to.kind !== "http")
    return {
      when: matchesUrl(from),
      value: to.kind === "php" ? { ...to, isNamed: true } : { kind: "closed" },
    };
  const parts = splitUrl(to.url);
  const url = parts
    ? text(parts.scheme, "://", parts.authority, escapeLiterals(parts.path, unescapePath))
    : to.url;
  if ("pattern" in from) {
    // Without a capture in the URL, mod_proxy adds the whole path.
    const whole =
      readByText(url).length > 0 ? url : text((constantOf(url) ?? "").replace(/\/$/, ""), fact("path"));
    return { when: binding(from, ""), value: { kind: "proxy", url: whole } };
  }
  const hasPath = parts?.path.length !== 0;
  return {
    when: binding(from, hasPath ? "(/.*)?" : "(?:/(.*))?"),
    value: {
      kind: "proxy",
      url: text(url, hasPath ? "" : "/", REST),
      sentPath:
        to.keepsEscapes || keepsSlashes
          ? sentPath(from.prefix, leadingLiteral(parts?.path ?? []), !to.keepsEscapes)
          : undefined,
    },
  };
}

/**
 * Splits the URL space as `ProxyPass`, then `Alias`, then the document root do. `isMapped` says when a mapping
 * with this condition acts at all.
 */
export function urlSpace(
  prover: Prover,
  config: Pick<HostConfig, "aliases" | "proxyRules" | "proxying" | "documentRoot">,
  isMapped: (when: Condition) => Condition,
): UrlSpace {
  const mounts: Mount[] = [];
  const handlers: Case<Handler>[] = [];
  const aliases: Case<Text | null>[] = [];
  const programs: UrlSpace["programs"][number][] = [];
  const taken: Condition[] = [];
  const unlessTaken = (when: Condition, others = taken): Condition =>
    prover.simplify(
      all(when, isMapped(when), allOf(others.filter((other) => prover.canHold(all(when, other))).map(not))),
    );

  const excluded: Condition[] = [];
  for (const { value: rule, origin } of config.proxyRules) {
    if (rule.to.kind === "excluded") {
      excluded.push(matchesUrl(rule.from));
      continue;
    }
    const { when, value } = proxyHandler(rule, config.proxying.encodedSlashes === "kept");
    handlers.push({ when: unlessTaken(when, excluded), value, origin });
    const own = unlessTaken(matchesUrl(rule.from), [...excluded, ...taken]);
    const url = rule.to.kind === "http" ? leadingLiteral(rule.to.url) : "fcgi://";
    mounts.push({ kind: "proxy", own, folder: folderOf(rule.from), url, origin });
    taken.push(unlessTaken(matchesUrl(rule.from), excluded));
  }
  for (const {
    value: { from, to, isScripts, runsCgi },
    origin,
  } of config.aliases) {
    const own = unlessTaken(matchesUrl(from));
    const common = { own, folder: folderOf(from), origin };
    const fixed = constantOf(to);
    const isAligned =
      "prefix" in from && fixed !== undefined && (fixed.endsWith("/") || !from.prefix.endsWith("/"));
    const target = isAligned && !from.prefix.endsWith("/") ? text(fixed.replace(/\/$/, "")) : to;
    const entry = {
      when: all(binding(from, "(/.*)?"), isMapped(own)),
      value: "prefix" in from ? text(target, REST) : to,
      origin,
    };
    mounts.push(
      isAligned
        ? { ...common, kind: "fixed", directory: fixed.replace(/\/$/, "") }
        : { ...common, kind: "varying", diskPath: choice("disk_path", [entry]) },
    );
    if (isScripts && runsCgi) programs.push({ when: own, origin });
    if (isScripts && !runsCgi) handlers.push({ when: own, value: { kind: "closed" }, origin });
    else aliases.push(entry);
    taken.push(all(matchesUrl(from), isMapped(own)));
  }
  const own = allOf(taken.map(not));
  const { documentRoot: root } = config;
  const directory = constantOf(root);
  mounts.push(
    directory === undefined
      ? { kind: "varying", own, folder: "/", root, diskPath: text(root, fact("path")) }
      : { kind: "fixed", own, folder: "/", directory: directory.replace(/\/$/, "") },
  );
  return { mounts, handlers, programs, aliases: [...aliases, { when: ALWAYS, value: null }] };
}
