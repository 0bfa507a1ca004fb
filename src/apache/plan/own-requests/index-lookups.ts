import { all, isEmpty, matches, type Condition } from "../../../flow/condition.js";
import { changesQuery, isTerminal, rewriteOf, type Host, type Step } from "../../../flow/flow.js";
import { conditionReads, isAnyFact } from "../../../flow/inspect.js";
import { fact, variable } from "../../../flow/text.js";
import { exactly } from "../../../regex/build-pattern.js";
import type { PlanContext } from "../context.js";
import { planDiagnostics } from "../diagnostics.js";
import { indexNamesIn, lookupOf, maySpare, THE_FOLDER } from "../serving/index-names.js";
import { seenFolderFor } from "../serving/real-folders.js";
import { EXISTING, FOLDER_WITH_SLASH, IN_LOOKUP, MISSING, NO_LOOKUP } from "../request-kinds.js";
import { ENDED } from "../rules/rule-steps.js";
import { actsOnResult, endsRules, type Phases } from "./phases.js";
import { reportUnusual, untouchedIndex } from "./unusual.js";

const setsQuery = ({ actions }: Step): boolean =>
  actions.some(
    (action) => (action.kind === "rewrite" || action.kind === "setQuery") && changesQuery(action.query),
  );

export function reportIndexPages(
  context: PlanContext,
  { serving }: Host,
  { rules, redirects }: Phases,
): void {
  const { prover, report, sections } = context;
  const names = indexNamesIn(serving.index);
  const nameTakenBy = (step: Step, page: Condition): string | undefined =>
    names.find((name) => prover.canHold(all(lookupOf(name), page, step.when)));
  const redirected = (rules.some(setsQuery) ? names : []).flatMap((name) =>
    redirects
      .filter(({ when }) => maySpare(prover, when, { name, kind: "missing" }, THE_FOLDER))
      .map(({ when }) => ({ name, when })),
  );
  for (const step of rules) {
    const { origin, when, actions } = step;
    const rewrite = rewriteOf(step);
    if (!origin) continue;
    const warn = (name: string, quirk: "end" | "proxy" | "query", folder: string | undefined): void => {
      const warning = planDiagnostics["index-page-meets-rule"](origin.span, quirk, name, folder);
      if (folder === undefined) reportUnusual(context, warning, untouchedIndex(when, name));
      else report(warning);
    };
    if (actions.at(-1)?.kind === "proxy") {
      // Only a folder that has config of its own is known to be on disk.
      const takes = (path: string, pass: Condition): boolean =>
        prover.canHold(all(when, pass, matches(fact("path"), exactly(path))));
      const folders = sections.filter(({ isFolder, folder }) => isFolder && takes(folder, NO_LOOKUP));
      const folderFor = (name: string): string | undefined =>
        folders.find(({ folder }) => takes(folder + name, IN_LOOKUP))?.folder;
      const name = names.find(folderFor);
      if (name !== undefined) warn(name, "proxy", folderFor(name));
    }
    if (rewrite && endsRules(step) && !prover.implies(FOLDER_WITH_SLASH, when)) {
      const name = nameTakenBy(step, all(EXISTING, isEmpty(variable(ENDED))));
      const goesOn = (later: Step): boolean =>
        later.origin !== undefined &&
        isTerminal(later) &&
        actsOnResult(prover, step, lookupOf(name ?? ""), later);
      if (name !== undefined && rules.some(goesOn)) warn(name, "end", seenFolderFor(context, when, name));
    }
    const page = setsQuery(step)
      ? redirected.find((one) => prover.canHold(all(lookupOf(one.name), MISSING, one.when, when)))
      : undefined;
    if (page) {
      const lacksPage = (folder: string): boolean => !context.assumptions?.disk.kindAt(folder + page.name);
      warn(page.name, "query", seenFolderFor(context, all(page.when, when), page.name, lacksPage));
    }
  }
}

/** Apache asks for an index page with GET, and does not check the visitor's own method against it afterwards. */
export function reportIndexMethods(
  { prover, report }: PlanContext,
  { serving }: Host,
  { access }: Phases,
): void {
  const by = (method: string, name: string): Condition =>
    all(lookupOf(name), EXISTING, matches(fact("method"), exactly(method)));
  for (const { when, origin } of access) {
    if (!origin || !conditionReads(when, isAnyFact("method"))) continue;
    const name = indexNamesIn(serving.index).find(
      (one) =>
        prover.canHold(all(by("POST", one), when)) &&
        !prover.implies(by("GET", one), when) &&
        maySpare(prover, when, { name: one, kind: "file" }, THE_FOLDER),
    );
    if (name !== undefined) report(planDiagnostics["index-page-method"](origin.span, name));
  }
}
