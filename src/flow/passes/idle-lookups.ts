import { all, allOf, conjuncts, isEmpty, matches, onDisk, type Condition } from "../condition.js";
import { isTerminal, rewriteOf, type Host, type Step } from "../flow.js";
import { bindsCaptures, isStable, testsOnly } from "../inspect.js";
import { constantOf, fact } from "../text.js";
import { flatMapped } from "../../lists.js";
import { alternatives, endingWith, exactly } from "../../regex/build-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import { mayTakePageAlone } from "../prove/index-pages.js";
import type { Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";
import { asOnePattern } from "../reduce/tests/one-pattern.js";
import { afterPassing, hasEarlyLookups, isLookupGuard, MOST_PASSED } from "./later-passes.js";

const ASKS_FOR_FOLDER = matches(
  fact("requestLine"),
  regex("^[^ ]+ [^ ?]*(?:[/.]|%2[EFef])(?:\\?[^ ]*)? [^ ]+$"),
);

/** Whether every folder that is looked into is the one that the visitor asked for. */
function onlyAskedFolders(host: Host, prover: Prover): boolean {
  const toFolder = host.steps.some((step) => {
    const rewrite = rewriteOf(step);
    return rewrite && prover.overlap(possibleValues(prover, rewrite.path, step.when), prover.shape("[/.]$"));
  });
  const pages = host.response.errorPages.flatMap(({ page }) => page);
  return (
    !toFolder && pages.every(({ value }) => value.kind !== "page" || /\w$/.test(constantOf(value.path) ?? ""))
  );
}

/** Gives a test of whether a step could not act while an index page or a fallback is looked up. */
export function idleInLookups(host: Host, prover: Prover): (step: Step) => boolean {
  if (hasEarlyLookups(host)) return () => false;
  const names = [...new Set(host.serving.index.flatMap(({ value }) => value))];
  const fallbacks = host.serving.fallback.flatMap(({ value }) =>
    value?.then === "lookup" ? [constantOf(value.path) ?? ""] : [],
  );
  if (names.some((name) => /[/?]/.test(name))) return () => false;
  const passed = allOf(flatMapped(host.steps, (step) => afterPassing(step, false)).slice(0, MOST_PASSED));
  const isIndexPage = matches(fact("path"), alternatives(names.map((name) => endingWith(`/${name}`))));
  const indexLookup = all(
    isIndexPage,
    onDisk("file", fact("diskFile")),
    passed,
    ...(onlyAskedFolders(host, prover) ? [ASKS_FOR_FOLDER, isEmpty(fact("redirectStatus"))] : []),
  );
  const inIndexLookup = prover.given(indexLookup);
  const fallbackLookup = all(matches(fact("path"), alternatives(fallbacks.map(exactly))), passed);
  const keepsQuery = host.steps.every(({ actions }) => actions.every(({ kind }) => kind !== "setQuery"));

  /** It would have taken the folder itself, in the pass before. */
  const takesFolderToo = (when: Condition): boolean => {
    const parts = conjuncts(when);
    const path = allOf(parts.filter((part) => testsOnly(part, "path")));
    const others = parts.filter((part) => !testsOnly(part, "path"));
    if (!others.every((part) => isStable(part) || (keepsQuery && testsOnly(part, "query")))) return false;
    if (parts.filter((part) => bindsCaptures(part) && testsOnly(part, "path")).length > 1) return false;
    return !mayTakePageAlone(prover, asOnePattern(prover, path), names);
  };
  return (step) => {
    const { when } = step;
    const isIdleForIndex = !inIndexLookup(when) || (isTerminal(step) && takesFolderToo(when));
    return isIdleForIndex && (fallbacks.length === 0 || !prover.canHold(all(fallbackLookup, when)));
  };
}

/** Whether an index page or a fallback can be served without a pass of its own. */
export function lookupsAreIdle(host: Host, prover: Prover): boolean {
  const isIdle = idleInLookups(host, prover);
  return host.steps.every(
    (step) => step.sparesLookups === true || conjuncts(step.when).some(isLookupGuard) || isIdle(step),
  );
}
