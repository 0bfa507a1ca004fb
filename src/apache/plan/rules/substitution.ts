import { ALWAYS, matches, type Condition } from "../../../flow/condition.js";
import { escapePath, escapeStray, unescapePath } from "../../../flow/escape.js";
import { SAME_QUERY, type Query, type Redirect } from "../../../flow/flow.js";
import {
  choice,
  constantOf,
  dropLeading,
  fact,
  isFact,
  leadingLiteral,
  splitAt,
  text,
  type Text,
} from "../../../flow/text.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { possibleValues } from "../../../flow/prove/text-values.js";
import { RULE_MATCH, type RuleFlags } from "../../site/rewrite.js";
import type { PlanContext } from "../context.js";
import { escapeLiterals, escapeUrlLiterals, splitUrl } from "../../../flow/url-text.js";
import type { RuleSet } from "./rule-sets.js";

/** Where a rule's substitution points. */
export interface Destination {
  /** What later rules of the pass see, path info aside. */
  readonly seen: Text;
  /** A path on this site, or a whole URL. */
  readonly url: Text;
  /** The decoded path; undefined for a whole URL. */
  readonly localPath: Text | undefined;
  /** Whether it is resolved against the folder, and so can name the file that was asked for. */
  readonly isRelative: boolean;
  readonly query: Query;
}

function splitQuery(substitution: Text, flags: RuleFlags): [Text, Query] {
  const [target, written] = splitAt(substitution, "?", flags.queryLast) ?? [substitution];
  if (!written) return [target, flags.queryDiscard ? { added: [], keepsOld: false } : SAME_QUERY];
  const keepsOld = flags.queryAppend === true && !flags.queryDiscard;
  // `a=1&%{QUERY_STRING}` is [QSA] spelt out.
  const before = written.slice(0, -1);
  const joint = before.at(-1);
  if (!keepsOld && isFact(written.slice(-1), "query")) {
    if (!joint) return [target, SAME_QUERY];
    if (joint.kind === "literal" && joint.text.endsWith("&") && constantOf(before) !== "&") {
      return [target, { added: text(before.slice(0, -1), joint.text.slice(0, -1)), keepsOld: true }];
    }
  }
  return [target, { added: written, keepsOld }];
}

/** Joins a folder and a relative path, resolving the `./` and `../` that the path begins with. */
function under(folder: string, relative: Text): Text {
  if (!leadingLiteral(relative).startsWith(".")) return text(folder, relative);
  const [dots = ""] = /^(?:\.\.?\/)*/.exec(leadingLiteral(relative)) ?? [];
  const segments = folder.split("/").slice(1, -1);
  const kept = segments.slice(0, Math.max(0, segments.length - dots.split("../").length + 1));
  return text(["", ...kept, ""].join("/"), dropLeading(relative, dots.length));
}

/** A substitution that names a place on disk inside the document root stands for its URL path. */
function withoutRoot({ documentRoot }: PlanContext, target: Text): Text | undefined {
  const head = target.slice(0, 1);
  if (isFact(head, "diskFile")) return text(fact("file"), target.slice(1));
  if (isFact(head, "documentRoot")) return target.slice(1);
  return documentRoot !== undefined && leadingLiteral(target).startsWith(`${documentRoot}/`)
    ? dropLeading(target, documentRoot.length)
    : undefined;
}

export function destinationOf(
  context: PlanContext,
  set: RuleSet,
  substitution: Text,
  flags: RuleFlags,
  when: Condition,
): Destination {
  const { prover } = context;
  const [target, query] = splitQuery(substitution, flags);
  const local = (path: Text, isRelative: boolean): Destination => ({
    seen: target,
    url: path,
    localPath: escapeLiterals(path, unescapePath),
    isRelative,
    query,
  });
  // Apache takes a URL for its own only when ServerName has a port, so in practice a whole URL redirects.
  if (splitUrl(target) || /^(?:mailto|news):/i.test(leadingLiteral(target))) {
    return { ...local(target, false), localPath: undefined };
  }
  const onDisk = withoutRoot(context, target);
  if (onDisk) return local(onDisk, true);

  const relative = under(set.base ?? set.folder, target);
  const lead = leadingLiteral(target);
  if (lead || target.length === 0) return lead.startsWith("/") ? local(target, false) : local(relative, true);
  const values = possibleValues(prover, target, when);
  const canBeAbsolute = prover.overlap(values, prover.shape("^/"));
  if (!prover.overlap(values, prover.shape("^(?:[^/]|$)"))) return local(target, false);
  const wholeUrl = "^(?i)https?://";
  const canBeUrl = target[0]?.kind !== "capture" || target[0].match !== RULE_MATCH;
  const isUrl = canBeUrl && prover.overlap(values, prover.shape(wholeUrl));
  if (!canBeAbsolute && !isUrl) return local(relative, true);
  const standsAlone = matches(target, regex(isUrl ? "^(?:/|(?i)https?://)" : "^/"));
  const either = choice("target", [
    { when: standsAlone, value: target },
    { when: ALWAYS, value: relative },
  ]);
  return local(either, true);
}

export function redirectTo(url: Text, query: Query, status: number, noEscape: boolean): Redirect {
  if (!noEscape) {
    const added = escapeLiterals(query.added, escapePath);
    return {
      kind: "redirect",
      status,
      url: escapeUrlLiterals(url, escapePath),
      query: { ...query, added },
      escapes: "path-and-query",
    };
  }
  // Under [NE] a `#` starts a fragment, and a query that follows it is part of the fragment.
  const stray = (value: Text): Text => escapeLiterals(value, escapeStray);
  const base = { kind: "redirect", status, url: stray(url), escapes: "nothing" } as const;
  const old = (joint: string): Text =>
    query.keepsOld
      ? choice("query", [{ when: matches(fact("query"), regex(".")), value: text(joint, fact("query")) }])
      : [];
  const [address, inPath] = splitAt(base.url, "#") ?? [];
  if (address && inPath) {
    const rest = query.added.length > 0 ? text("?", stray(query.added), old("&")) : old("?");
    return { ...base, url: address, query: { added: [], keepsOld: false }, fragment: text(inPath, rest) };
  }
  const [added, inQuery] = splitAt(stray(query.added), "#") ?? [];
  if (added && inQuery)
    return { ...base, query: { added, keepsOld: false }, fragment: text(inQuery, old("&")) };
  return { ...base, query: { ...query, added: stray(query.added) } };
}
