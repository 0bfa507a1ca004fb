import { all, isEmpty, isSet, matches, not, type Condition } from "../flow/condition.js";
import { changesQuery, isTerminal, rewriteOf, type Host, type Step } from "../flow/flow.js";
import { conditionReads, isAnyFact, isStable, readByCondition, variablesIn } from "../flow/inspect.js";
import { constantOf, fact, variable } from "../flow/text.js";
import { exactly } from "../pattern/build-pattern.js";
import { knowingPaths, type Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";
import type { PlanContext } from "./context.js";
import { planDiagnostics } from "./diagnostics.js";
import { indexNamesIn, lookupOf, maySpare, THE_FOLDER } from "./index-names.js";
import { EXISTING, FOLDER_WITH_SLASH, IN_LOOKUP, MISSING, NO_LOOKUP } from "./request-kinds.js";
import { ENDED } from "./rules/rule-steps.js";

/* Apache makes requests of its own for error pages, index pages, fallbacks and rewrites, with quirks that the Flow lacks. */

export interface Phases {
  readonly access: readonly Step[];
  /** Those of mod_alias. */
  readonly redirects: readonly Step[];
  /** The folders' rules. */
  readonly rules: readonly Step[];
}

/** A page that is named as a file is taken to be there. */
function requestFor(path: string): Condition {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const isFile = all(EXISTING, matches(fact("fileName"), exactly(name)));
  return all(matches(fact("path"), exactly(path)), ...(name.includes(".") ? [isFile] : []));
}

const endsRules = ({ actions }: Step): boolean =>
  actions.some((action) => action.kind === "set" && action.name === ENDED);

const setsQuery = ({ actions }: Step): boolean =>
  actions.some(
    (action) => (action.kind === "rewrite" || action.kind === "setQuery") && changesQuery(action.query),
  );

/** Whether `later` can act in the pass after `step` has rewritten such a request. */
function actsOnResult(prover: Prover, step: Step, request: Condition, later: Step): boolean {
  const paths = possibleValues(prover, rewriteOf(step)?.path ?? [], all(step.when, request));
  const next = all(later.when, NO_LOOKUP, isSet(fact("redirectStatus")));
  return prover.canHold(next, knowingPaths(paths));
}

function reportErrorPages({ prover, report }: PlanContext, { response }: Host, phases: Phases): void {
  for (const { status, page } of response.errorPages)
    for (const { when, value, origin } of page) {
      const path = value.kind === "page" ? constantOf(value.path) : undefined;
      if (path === undefined || !origin) continue;
      const request = all(requestFor(path), NO_LOOKUP, matches(fact("redirectStatus"), exactly(`${status}`)));
      const takes = (step: Step): boolean => prover.canHold(all(request, step.when));
      const warn = (step: Step | undefined, fate: "refuses" | "redirects" | "rewrites"): void => {
        if (step?.origin)
          report(planDiagnostics["error-page-taken"](origin.span, path, fate, step.origin.span));
      };
      // Apache checks no access for a page whose sections are those of the request that failed.
      const refusesBoth = (step: Step): boolean =>
        step.actions.some(({ kind }) => kind === (status === 401 ? "authenticate" : "refuse")) &&
        prover.canHold(all(request, step.when, when));
      if (status === 401 || status === 403) warn(phases.access.find(refusesBoth), "refuses");
      // A page that is refused in turn gives way to the message or URL that its own folder has for the error.
      const hasMessage = page.some(
        (other) =>
          (other.value.kind === "text" || other.value.kind === "redirect") &&
          prover.canHold(all(request, other.when, not(when))),
      );
      const refuses = (step: Step): boolean => step.actions.at(-1)?.kind === "refuse" && takes(step);
      if (hasMessage) warn(phases.rules.find(refuses), "refuses");
      warn(
        phases.redirects.find((step) => !isStable(step.when) && takes(step)),
        "redirects",
      );
      const loops = (step: Step): boolean =>
        rewriteOf(step) !== undefined &&
        !endsRules(step) &&
        takes(step) &&
        actsOnResult(prover, step, request, { ...step, when: all(step.when, EXISTING) });
      const leadsToGuard = (step: Step): boolean =>
        rewriteOf(step) !== undefined &&
        constantOf(rewriteOf(step)?.path ?? []) !== undefined &&
        takes(step) &&
        phases.access.some(
          (guard) => guard.origin && !isStable(guard.when) && actsOnResult(prover, step, request, guard),
        );
      warn(
        phases.rules.find((step) => loops(step) || leadsToGuard(step)),
        "rewrites",
      );
    }
}

function reportFallbacks({ prover, report }: PlanContext, { serving }: Host, { rules }: Phases): void {
  for (const { when, value, origin } of serving.fallback) {
    const path = value ? constantOf(value.path) : undefined;
    if (path === undefined || !origin) continue;
    const request = all(requestFor(path), IN_LOOKUP);
    // A rule that takes every missing file leaves nothing to fall back.
    const takes = (step: Step): boolean =>
      prover.canHold(all(request, step.when)) && prover.canHold(all(when, MISSING, not(step.when)));
    if (rules.some((step) => rewriteOf(step) && takes(step)))
      report(planDiagnostics["fallback-meets-rule"](origin.span, path));
  }
}

function reportIndexPages(context: PlanContext, { serving }: Host, { rules, redirects }: Phases): void {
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
    const warn = (name: string | undefined, quirk: "end" | "proxy" | "query"): void => {
      if (name !== undefined) report(planDiagnostics["index-page-meets-rule"](origin.span, name, quirk));
    };
    if (actions.at(-1)?.kind === "proxy") {
      // Only a folder that has config of its own is known to be on disk.
      const takes = (path: string, pass: Condition): boolean =>
        prover.canHold(all(when, pass, matches(fact("path"), exactly(path))));
      const folders = sections.filter(({ isFolder, folder }) => isFolder && takes(folder, NO_LOOKUP));
      const takesPage = (name: string): boolean =>
        folders.some(({ folder }) => takes(folder + name, IN_LOOKUP));
      warn(names.find(takesPage), "proxy");
    }
    if (rewrite && endsRules(step) && !prover.implies(FOLDER_WITH_SLASH, when)) {
      const name = nameTakenBy(step, all(EXISTING, isEmpty(variable(ENDED))));
      const goesOn = (later: Step): boolean =>
        later.origin !== undefined &&
        isTerminal(later) &&
        actsOnResult(prover, step, lookupOf(name ?? ""), later);
      if (name !== undefined && rules.some(goesOn)) warn(name, "end");
    }
    if (setsQuery(step))
      warn(
        redirected.find((page) => prover.canHold(all(lookupOf(page.name), MISSING, page.when, when)))?.name,
        "query",
      );
  }
}

/** Apache asks for an index page with GET, and does not check the visitor's own method against it afterwards. */
function reportIndexMethods({ prover, report }: PlanContext, { serving }: Host, { access }: Phases): void {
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

/** Apache changes a request's headers in every pass, and the Flow only in the last. */
function reportRequestHeaders(
  { prover, report }: PlanContext,
  { serving, steps }: Host,
  { rules }: Phases,
): void {
  const goesByPath = (when: Condition): boolean => conditionReads(when, isAnyFact("path", "fileName"));
  for (const { when, origin } of serving.requestHeaders) {
    if (!origin || isStable(when)) continue;
    const names = new Set([...variablesIn(readByCondition(when))].map((name) => name.toLowerCase()));
    const setsName = ({ actions }: Step): boolean =>
      actions.some((action) => action.kind === "set" && names.has(action.name.toLowerCase()));
    const gates = (names.size > 0 ? steps.filter(setsName).map((step) => step.when) : [when]).filter(
      goesByPath,
    );
    const leaves = (step: Step, gate: Condition): boolean =>
      prover.canHold(all(step.when, gate)) && actsOnResult(prover, step, gate, { ...step, when: not(gate) });
    const rule = rules.find(
      (step) => rewriteOf(step) && (setsName(step) || gates.some((gate) => leaves(step, gate))),
    );
    if (rule?.origin) report(planDiagnostics["request-header-before-rewrite"](origin.span, rule.origin.span));
  }
}

export function reportOwnRequests(context: PlanContext, host: Host, phases: Phases): void {
  reportErrorPages(context, host, phases);
  reportFallbacks(context, host, phases);
  reportIndexPages(context, host, phases);
  reportIndexMethods(context, host, phases);
  reportRequestHeaders(context, host, phases);
}
