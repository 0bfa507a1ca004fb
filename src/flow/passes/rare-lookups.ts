import { mapParts, repeat, sequence, sequenceOf, START } from "../../regex/build-pattern.js";
import { complement, setOf } from "../../regex/byte-set.js";
import type { Language } from "../../regex/languages/languages.js";
import { mirror } from "../../regex/mirror.js";
import type { Pattern } from "../../regex/pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import { isAnchored } from "../../regex/resolve-start.js";
import { contains, itemsOf, literalOf } from "../../regex/walk-pattern.js";
import { all, allOf, conjuncts, matches, not, onDisk, type Condition } from "../condition.js";
import type { Host, Step } from "../flow.js";
import { conditionReads, isAnyFact } from "../inspect.js";
import { pathLead } from "../prove/plain-paths.js";
import type { Prover } from "../prove/prover.js";
import { possiblePaths } from "../prove/text-values.js";
import { fact, isFact, text } from "../text.js";
import { transformCondition } from "../transform.js";
import { hasEarlyLookups } from "./later-passes.js";

/* Redirects that could meet the lookup of an index page only on an unusual site, or for an unusual request. */

const NOT_QUESTION_MARK = complement(setOf("?"));
const INDEX_IN_PATH = matches(fact("requestLine"), regex("(?i)^[^?]*index\\."));

const withoutQuestionMark = (part: Pattern): Pattern =>
  part.kind === "set"
    ? part.members & ~NOT_QUESTION_MARK
      ? { kind: "set", members: part.members & NOT_QUESTION_MARK }
      : part
    : mapParts(part, withoutQuestionMark);

/** A pattern for the request line, changed so that it finds `index.` only before the query. */
function beforeQuery(pattern: Pattern): Pattern {
  const items = itemsOf(pattern);
  const at = items.findIndex((item) => /index\./i.test(literalOf(item)?.bytes ?? ""));
  const lead = sequenceOf(items.slice(0, at));
  if (at < 0 || contains(lead, ({ kind }) => kind === "look")) return pattern;
  const search = sequence(START, repeat({ kind: "set", members: NOT_QUESTION_MARK }, 0, Infinity, "lazy"));
  return sequence(...(isAnchored(pattern) ? [] : [search]), withoutQuestionMark(lead), ...items.slice(at));
}

/** The usual way to hide `index.php`: it asks `THE_REQUEST`, in which only the query of a folder's URL can match. */
function hidingIndex(prover: Prover, when: Condition): { when: Condition; covers: Condition } | undefined {
  const narrowed = allOf(
    conjuncts(when).map((part) =>
      part.kind === "matches" && isFact(part.subject, "requestLine")
        ? { ...part, pattern: beforeQuery(part.pattern) }
        : part,
    ),
  );
  if (!prover.implies(narrowed, INDEX_IN_PATH)) return undefined;
  const line = (condition: Condition): Condition =>
    allOf(conjuncts(condition).filter((part) => conditionReads(part, isAnyFact("requestLine"))));
  return { when: narrowed, covers: all(line(when), not(INDEX_IN_PATH)) };
}

/** Whether it takes an index page only as it would take any name, below a path that it spells out. */
function takesAnyName({ languages }: Prover, when: Condition, names: readonly string[]): boolean {
  const foldersOf = (paths: Language, name: string): Language =>
    languages.after(paths, Array.from(`/${name}`).reverse().join(""));
  const isBlind = (part: Condition): boolean => {
    if (part.kind === "not" || !conditionReads(part, isAnyFact("path", "file", "fileName", "diskFile")))
      return true;
    if (part.kind !== "matches" || !isFact(part.subject, "path")) return false;
    const { over, under } = languages.matching(mirror(part.pattern));
    return names.every((name) => languages.isSubset(foldersOf(over, name), foldersOf(under, "page")));
  };
  return pathLead(when).length > 1 && conjuncts(when).every(isBlind);
}

/** The redirect without its guard against lookups, if it may be assumed never to meet one. */
export function sparingLookups(host: Host, prover: Prover, bare: Step): Step | undefined {
  const { assumptions, serving } = host;
  if (!assumptions || bare.actions.at(-1)?.kind !== "redirect") return undefined;
  if (hasEarlyLookups(host) || serving.fallback.some(({ value }) => value?.then === "lookup"))
    return undefined;
  const names = [...new Set(serving.index.flatMap(({ value }) => value))];
  if (names.some((name) => /[/?]/.test(name))) return undefined;

  const hiding = conditionReads(bare.when, isAnyFact("requestLine")) && hidingIndex(prover, bare.when);
  if (hiding) {
    assumptions.state({ code: "index-not-in-query", covers: hiding.covers });
    return { ...bare, when: hiding.when, sparesLookups: true };
  }
  if (!takesAnyName(prover, bare.when, names)) return undefined;
  const paths = possiblePaths(prover, bare.when);
  const isTaken = (folder: string): boolean =>
    names.some((name) => prover.languages.has(paths, `${folder}/${name}`));
  if (isTaken("") || assumptions.disk.folders().some(isTaken)) return undefined;
  const forPage = transformCondition(bare.when, {
    part: (part) => (isFact([part], "path") ? text(fact("path"), "page") : undefined),
  });
  assumptions.state({
    code: "no-redirected-index",
    covers: all(onDisk("folder", fact("diskFile")), forPage),
  });
  return { ...bare, sparesLookups: true };
}
