import {
  all,
  anyOf,
  constant,
  isAlways,
  isNever,
  matches,
  not,
  type Case,
  type Condition,
  type Origin,
} from "../../../flow/condition.js";
import { unescapePath } from "../../../flow/escape.js";
import { isRefusal, isTerminal, rewriteOf, type Setting, type Step } from "../../../flow/flow.js";
import { foldTest } from "../../../flow/fold.js";
import { testsOf } from "../../../flow/inspect.js";
import type { Listing } from "../../../flow/response.js";
import { fact } from "../../../flow/text.js";
import { transformStep, type Transform } from "../../../flow/transform.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { foldersWhere, indexNamesIn, lookupOf, maySpare, THE_FOLDER, type Entry } from "./index-names.js";
import { seenFolderFor } from "./real-folders.js";
import { reportUnusual, untouchedIndex } from "../own-requests/unusual.js";
import { EXISTING, MISSING } from "../request-kinds.js";
import { ENDED } from "../rules/rule-steps.js";
import { holdsWhere, settingOf, statements } from "../sections/sections.js";
import { guardsAccess } from "../../../flow/reduce/tests/unknown-tests.js";

type Index = Setting<readonly string[]>;

interface FolderPages {
  readonly index: Index;
  readonly listing: Setting<Listing | null>;
}

/** Each further case can cost the output a location. */
const MOST_CASES = 16;

const BELOW_SCRIPT = matches(fact("path"), regex("\\.php/"));

const upToAlways = <Value>(cases: Setting<Value>): Setting<Value> =>
  cases.slice(0, cases.findIndex(({ when }) => isAlways(when)) + 1);

/** The names that are tried after this one. The stock list's `index.htm` is not worth a rule. */
const namesAfter = (name: string, { value, origin }: Case<readonly string[]>): readonly string[] =>
  value.includes(name)
    ? value.slice(value.indexOf(name) + 1).filter((later) => origin !== undefined || later !== "index.htm")
    : [];

interface Refusal {
  readonly name: string;
  readonly origin: Origin;
  /** The folders in which the name is refused. Unless `isExact`, Apache may answer otherwise in some. */
  readonly when: Condition;
  readonly isExact: boolean;
  /** The step's own condition. */
  readonly takes: Condition;
}

/** Whether a step only asks which directory a pattern leads to, and so takes a folder with all its pages. */
function takesWholeFolders({ sections }: PlanContext, { when }: Step): boolean {
  const ofDirectories = new Set(
    sections.flatMap(({ hasNoFolder, inMount }) => (hasNoFolder && inMount ? testsOf(inMount) : [])),
  );
  return testsOf(when).every((test) => ofDirectories.has(test));
}

/** The steps that refuse an index page and not its folder, where that `matters`. */
function refusalsOf(
  context: PlanContext,
  steps: readonly Step[],
  page: Entry,
  matters: (step: Step) => Condition,
): Refusal[] {
  const { prover } = context;
  const { name } = page;
  const request = all(lookupOf(name), page.kind === "file" ? EXISTING : MISSING);
  return steps.flatMap((step, at) => {
    const { origin } = step;
    if (!origin || !guardsAccess(step) || !prover.canHold(all(step.when, request))) return [];
    if (!maySpare(prover, step.when, page, THE_FOLDER) || takesWholeFolders(context, step)) return [];
    const { when, isExact } = foldersWhere(prover, step.when, page);
    if (!prover.canHold(all(when, matters(step), step.when, request))) return [];
    const overtakes = (other: Step): boolean =>
      isTerminal(other) && !guardsAccess(other) && prover.canHold(all(other.when, step.when, request));
    return [
      {
        name,
        origin,
        when,
        takes: step.when,
        isExact: isExact && isRefusal(step) && !steps.slice(0, at).some(overtakes),
      },
    ];
  });
}

/** Only a folder that has the refused page and a later one can tell that the output does not try the next name. */
function reportRefusedPage(context: PlanContext, stated: Index, refusals: readonly Refusal[]): void {
  const has = (path: string): boolean => context.assumptions?.disk.kindAt(path) === "file";
  const examples = refusals.map(({ name, origin, takes }) => {
    const later = stated.flatMap((entry) => namesAfter(name, entry));
    const nextIn = (folder: string): string | undefined => later.find((next) => has(folder + next));
    const folder = seenFolderFor(context, takes, name, (at) => has(at + name) && nextIn(at) !== undefined);
    const next = (folder && nextIn(folder)) ?? later[0] ?? "";
    return {
      folder,
      assumed: untouchedIndex(takes, name),
      warning: planDiagnostics["index-page-refused"](origin.span, name, next, folder),
    };
  });
  const seen = examples.find(({ folder }) => folder !== undefined);
  if (seen) context.report(seen.warning);
  // One line gets one message, whichever names it refuses.
  else
    for (const { warning, assumed } of examples)
      reportUnusual(context, examples[0]?.warning ?? warning, assumed);
}

/** Apache passes over a name that is refused, and tries the next. */
function withoutRefusedNames(context: PlanContext, steps: readonly Step[], stated: Index): Index {
  const { prover } = context;
  const refusals = indexNamesIn(stated).flatMap((name) => {
    if (stated.every((entry) => namesAfter(name, entry).length === 0)) return [];
    const page: Entry = { name, kind: "file" };
    const hidesNext = ({ when }: Step): Condition =>
      holdsWhere(
        stated.map((entry) => ({ ...entry, value: namesAfter(name, entry) })),
        (later) => constant(later.some((next) => maySpare(prover, when, page, { name: next, kind: "file" }))),
      );
    return refusalsOf(context, steps, page, hidesNext);
  });
  const unfollowed = new Map<Origin, Refusal[]>();
  const result = refusals.reduce((index, refusal) => {
    const { name, origin, when: refused, isExact } = refusal;
    if (!isExact || index.length > MOST_CASES) {
      unfollowed.set(origin, [...(unfollowed.get(origin) ?? []), refusal]);
      return index;
    }
    const cases = index.flatMap((entry) => {
      const when = prover.simplify(all(entry.when, refused));
      const value = entry.value.filter((other) => other !== name);
      return value.length < entry.value.length && !isNever(when)
        ? [{ ...entry, when, value }, entry]
        : [entry];
    });
    return upToAlways(cases);
  }, stated);
  for (const ofOneLine of unfollowed.values()) reportRefusedPage(context, stated, ofOneLine);
  return result;
}

/** Apache lists no folder for which an index name is refused, though there is no such page. */
function withoutRefusedListings(
  context: PlanContext,
  steps: readonly Step[],
  { index, listing }: FolderPages,
): FolderPages["listing"] {
  const listed = holdsWhere(listing, (value) => constant(value !== null));
  if (isNever(listed)) return listing;
  const closed = indexNamesIn(index).flatMap((name) => {
    const named = holdsWhere(index, (names) => constant(names.includes(name)));
    const refusals = refusalsOf(context, steps, { name, kind: "missing" }, () => all(named, listed));
    for (const { origin } of refusals.filter(({ isExact }) => !isExact))
      context.report(planDiagnostics["listing-closed"](origin.span));
    return refusals.map(({ when, origin }) => ({ when: all(when, named), value: null, origin }));
  });
  return upToAlways([...closed, ...listing]);
}

/** A folder without an index page gets the last refusal of an index name, which shows unless that is a 403. */
function reportStatuses(context: PlanContext, steps: readonly Step[], index: Index): void {
  const others = steps.filter((step) => guardsAccess(step) && !isRefusal(step));
  for (const name of others.length > 0 ? indexNamesIn(index) : []) {
    const named = holdsWhere(index, (names) => constant(names.includes(name)));
    for (const { origin, takes } of refusalsOf(context, others, { name, kind: "missing" }, () => named))
      reportUnusual(context, planDiagnostics["index-name-status"](origin.span), untouchedIndex(takes, name));
  }
}

/** A missing index page falls back like any missing file, unless it is a script or a rule takes it. */
function withFallbacks(
  { sections, prover, report }: PlanContext,
  steps: readonly Step[],
  index: Index,
): Index {
  const fallbacks = statements(sections, ({ fallbackResource }) => fallbackResource);
  if (fallbacks.every(({ value }) => value === null)) return index;
  // An earlier [END] does not stop the rules for an index page.
  const unended: Transform = {
    part: (part) => (part.kind === "variable" && part.name === ENDED ? [] : undefined),
    test: foldTest,
  };
  const rewrites = steps.filter(rewriteOf).map((step) => transformStep(step, unended));
  /** Sets apart the folders in which a rule takes the missing page, where they can be told from the rest. */
  const byRules = (when: Condition, names: readonly string[]): Condition[] => {
    const name = names.find((each) => !each.endsWith(".php"));
    if (name === undefined) return [when];
    const asked = all(when, lookupOf(name), MISSING, not(BELOW_SCRIPT));
    const folders = rewrites
      .filter((step) => prover.canHold(all(asked, step.when)))
      .map((step) => foldersWhere(prover, step.when, { name, kind: "missing" }));
    const taken = anyOf(folders.flatMap((found) => (found.isExact ? [found.when] : [])));
    const parts = [all(when, taken), all(when, not(taken))];
    return parts.every((part) => prover.canHold(part)) ? parts : [when];
  };
  const cases = index.flatMap((entry) => {
    const fallingBack = fallbacks.flatMap(({ when: applies, value, origin }) => {
      const whole = all(entry.when, applies);
      if (value === null || !/^\/[^?]*[^?/]$/.test(value)) return { ...entry, when: whole };
      return byRules(whole, entry.value).map((when) => {
        const fallsBack = (name: string): boolean => {
          if (name.endsWith(".php")) return false;
          const asked = all(when, lookupOf(name), MISSING, not(BELOW_SCRIPT));
          const takers = rewrites.filter((step) => prover.canHold(all(asked, step.when)));
          if (takers.length === 0) return true;
          if (prover.implies(asked, anyOf(takers.map((step) => step.when)))) return false;
          if (origin) report(planDiagnostics["fallback-meets-rule"](origin.span, value, name));
          return true;
        };
        const tried = entry.value.slice(0, entry.value.findIndex(fallsBack) + 1);
        return { ...entry, when, value: tried.length > 0 ? [...tried, unescapePath(value)] : entry.value };
      });
    });
    return [...fallingBack, entry];
  });
  return upToAlways(cases);
}

/** What a folder shows, once the steps have had their say on each of its index names. */
export function planFolderPages(
  context: PlanContext,
  steps: readonly Step[],
  listing: FolderPages["listing"],
): FolderPages {
  const index = settingOf(context.sections, ({ directoryIndex }) => directoryIndex, ["index.html"]);
  reportStatuses(context, steps, index);
  return {
    index: withFallbacks(context, steps, withoutRefusedNames(context, steps, index)),
    listing: withoutRefusedListings(context, steps, { index, listing }),
  };
}
