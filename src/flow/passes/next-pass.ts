import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  conjuncts,
  disjuncts,
  isEmpty,
  isNever,
  type Condition,
} from "../condition.js";
import {
  ADD_SLASH,
  changesQuery,
  isTerminal,
  rewriteOf,
  type Action,
  type Host,
  type Rewrite,
  type Step,
} from "../flow.js";
import { foldTest } from "../fold.js";
import {
  areStable,
  conditionReads,
  isAnyFact,
  isCapture,
  isStable,
  readByCondition,
  readByOutcome,
  stepReads,
  isVariable,
  testsOnly,
  variablesIn,
} from "../inspect.js";
import { conditionKey, textKey, valueKey } from "../keys.js";
import { constantOf, isFact, text, variable, type Text } from "../text.js";
import { transformCondition } from "../transform.js";
import { toBytes } from "../../regex/bytes.js";
import type { Language } from "../../regex/languages/languages.js";
import { pathLead } from "../prove/plain-paths.js";
import type { Knowledge, Prover } from "../prove/prover.js";
import { canBeUntidy, possiblePaths, possibleValues } from "../prove/text-values.js";
import { canCloseWhenServing } from "./close-when-serving.js";
import { hasEarlyLookups, hasErrorOrFallbackPass, withoutLookupGuard } from "./later-passes.js";
import { findsResult, keptHead, resultPaths } from "./result-paths.js";

/** How many steps may be tried against a rewrite's result, over a whole host. */
const BUDGET = 60_000;

/** Each rewrite is weighed against the steps before it, which only pays on a config of ordinary size. */
const MOST_STEPS = 400;

/** A closer look at a rewrite: its place among the steps, and the refusals that serving would have to repeat. */
interface Closely {
  readonly place: number;
  readonly refusals: Step[];
  /** Steps of the next pass that can as well act before the rewrite. */
  readonly hoisted: Step[];
  goesRound?: true;
}

const isFixedText = (value: Text): boolean => isStable(isEmpty(value));

const isRequestLine = isAnyFact("requestLine");

/** Tells whether the pass after a rewrite could change anything. */
export class NextPass {
  #budget = BUDGET;
  readonly #answers = new Map<string, boolean>();
  readonly #idlePaths = new Set<string | undefined>();
  /** The paths that a rewrite can lead to, where that is known and some step reads the request line. */
  readonly #reached: Language | undefined;
  readonly #leads: readonly string[];
  readonly observed: ReadonlySet<string>;

  constructor(
    private readonly host: Host,
    private readonly prover: Prover,
  ) {
    this.observed = variablesIn(readByOutcome(host));
    this.#leads = host.steps.map(({ when }) => pathLead(when));
    const readsLine = host.steps.some(({ when }) => conditionReads(when, isRequestLine));
    const targets = (): Language[] =>
      host.steps.flatMap((step) => {
        const to = rewriteOf(step)?.path;
        if (!to) return [];
        return canBeUntidy(prover, to, step.when)
          ? prover.languages.everything
          : possibleValues(prover, to, step.when);
      });
    if (readsLine && !hasErrorOrFallbackPass(host)) this.#reached = prover.languages.union(targets());
  }

  /** Once the budget is spent, only an answer that is already known can be yes. */
  mayBeIdle({ path }: Rewrite): boolean {
    return this.#budget > 0 || this.#idlePaths.has(constantOf(path));
  }

  /** Whether no step would act in the pass after this rewrite, given that `known` holds throughout. */
  isIdle(step: Step, rewrite: Rewrite, known: Condition): boolean {
    const path = constantOf(rewrite.path);
    if (path === undefined || this.#reached) return this.#run(step, rewrite, known);
    const key = [path, conditionKey(known), valueKey(step.actions.slice(0, -1))].join("\n");
    const answer = this.#answers.get(key) ?? this.#run(step, rewrite, known);
    this.#answers.set(key, answer);
    if (answer) this.#idlePaths.add(path);
    return answer;
  }

  /** The refusals that serving must repeat, if nothing else in the next pass would do what serving does not. */
  leftToServing(place: number, step: Step, rewrite: Rewrite, known: Condition): Closely | undefined {
    const closely: Closely = { place, refusals: [], hoisted: [] };
    return this.host.steps.length <= MOST_STEPS && this.#run(step, rewrite, known, closely)
      ? closely
      : undefined;
  }

  /** Whether a condition that stood before this rewrite held there if it holds in the next pass. */
  #heldBefore(when: Condition, from: Step, rewrite: Rewrite): boolean {
    const parts = conjuncts(hasEarlyLookups(this.host) ? when : withoutLookupGuard(when));
    const keepsQuery =
      !changesQuery(rewrite.query) &&
      this.host.steps.every(({ actions }) => actions.every(({ kind }) => kind !== "setQuery"));
    const staysPut = (part: Condition): boolean =>
      isStable(part) ||
      (keepsQuery &&
        !conditionReads(part, isCapture) &&
        areStable(readByCondition(part).filter((read) => !isFact([read], "query"))));
    const changing = allOf(parts.filter((part) => !staysPut(part)));
    return testsOnly(changing, "path") && this.prover.implies(from.when, changing);
  }

  /** Whether the step at this place would only give a variable the value that it gave it in the pass before. */
  #repeats(
    at: number,
    action: Action & { kind: "set" },
    from: Step,
    rewrite: Rewrite,
    { place, hoisted }: Closely,
  ): boolean {
    const { steps } = this.host;
    const changes = (other: Step): boolean =>
      other.actions.some(
        (one) => one.kind === "set" && one.name === action.name && valueKey(one) !== valueKey(action),
      ) && this.prover.canHold(all(other.when, from.when));
    return (
      at < place &&
      isFixedText(action.value) &&
      this.#heldBefore(steps[at]?.when ?? ALWAYS, from, rewrite) &&
      ![...steps.slice(at + 1, place + 1), ...hoisted].some(changes)
    );
  }

  /** The step without the tests that depend on the pass, if the next pass is sure to meet them all. */
  #beforeRewrite(step: Step, from: Step, knowledge: Knowledge): Step | undefined {
    const parts = conjuncts(step.when);
    const changing = allOf(parts.filter((part) => !isStable(part)));
    const isFixed = (action: Action): boolean =>
      action.kind === "refuse" || (action.kind === "set" && isFixedText(action.value));
    return step.actions.every(isFixed) &&
      !stepReads(from, isVariable) &&
      this.prover.implies(ALWAYS, changing, knowledge)
      ? { ...step, when: allOf(parts.filter(isStable)) }
      : undefined;
  }

  /** If no rewrite leads to this step, the visitor asked for its path, perhaps in disguise, or for a folder. */
  #requestLines(step: Step): Language | undefined {
    const { prover } = this;
    if (!this.#reached) return undefined;
    const paths = possiblePaths(prover, step.when);
    if (prover.overlap(paths, this.#reached)) return undefined;
    const asked = prover.languages.or(paths, prover.shape("%|//|/\\.|/$"));
    return prover.languages.concat(
      prover.shape("^[^ ]+ $"),
      prover.languages.and(asked, prover.shape("^[^ ?]*$")),
      prover.shape("^(?:\\?[^ ]*)? [^ ]+$"),
    );
  }

  #run(from: Step, rewrite: Rewrite, known: Condition, closely?: Closely): boolean {
    const { prover } = this;
    const { languages } = prover;
    const values = new Map<string, Language>([
      ["path", resultPaths(prover, from, rewrite, this.host.steps.slice(0, closely?.place ?? 0))],
      ["redirectStatus", prover.shape("^\\d\\d\\d$")],
      ["lookup", languages.string("")],
    ]);
    const asked = this.#requestLines(from);
    if (asked !== undefined) values.set("requestLine", asked);
    if (rewrite.then === "resume") for (const key of ["redirectStatus", "lookup"]) values.delete(key);
    const knowledge = { values, outcomes: new Map<string, boolean>() };
    for (const action of from.actions)
      if (action.kind === "set")
        values.set(textKey(variable(action.name)), possibleValues(prover, action.value, from.when));
    const path = constantOf(rewrite.path);
    const folded = path === undefined ? undefined : toBytes(path).toLowerCase();
    for (const [at, step] of this.host.steps.entries()) {
      if (--this.#budget < 0) return false;
      if (folded !== undefined && !folded.startsWith(this.#leads[at] ?? "")) continue;
      const open =
        closely && at < closely.place && isTerminal(step)
          ? anyOf(disjuncts(step.when).filter((option) => !this.#heldBefore(option, from, rewrite)))
          : step.when;
      const when = path === undefined ? open : withPath(open, path);
      if (isNever(when) || !prover.canHold(all(known, when), knowledge)) continue;
      const again = rewriteOf(step);
      // A rewrite to the very same place would go round for ever, so no working request gets there.
      if (
        again &&
        path !== undefined &&
        constantOf(again.path) === path &&
        !changesQuery(again.query) &&
        step.actions.length === 1
      )
        continue;
      if (closely) {
        // No file is named like `page.php.php`, so a rule that adds the ending again only goes round.
        if (at === closely.place && isFact(keptHead(rewrite, from.when) ?? [], "path")) {
          if (!findsResult(from, rewrite)) closely.goesRound = true;
          continue;
        }
        if (!step.origin && valueKey(step.actions) === valueKey([ADD_SLASH])) continue;
        if (path === undefined && canCloseWhenServing(prover, this.host, step)) {
          closely.refusals.push(step);
          continue;
        }
      }
      const shows = (action: Action): boolean =>
        action.kind !== "set" ||
        (this.observed.has(action.name) && !(closely && this.#repeats(at, action, from, rewrite, closely)));
      if (step.actions.some(shows)) {
        const early = closely && this.#beforeRewrite(step, from, knowledge);
        if (!early) return false;
        closely.hoisted.push(early);
      }
      for (const action of step.actions) {
        if (action.kind !== "set") continue;
        const key = textKey(variable(action.name));
        const before = prover.implies(known, when, knowledge)
          ? languages.nothing
          : (values.get(key) ?? languages.everything);
        values.set(key, languages.or(before, possibleValues(prover, action.value, step.when)));
      }
    }
    return true;
  }
}

const withPath = (when: Condition, path: string): Condition =>
  transformCondition(when, {
    test: (test) =>
      test.kind === "matches" && isFact(test.subject, "path")
        ? foldTest({ ...test, subject: text(path), binds: undefined })
        : undefined,
  });
