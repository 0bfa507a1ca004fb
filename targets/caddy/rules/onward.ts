import {
  knowingPaths,
  all,
  allOf,
  byPathLead,
  canBeUntidy,
  changesQuery,
  conditionKey,
  conjuncts,
  constantOf,
  fact,
  hasEarlyLookups,
  hasFact,
  isFact,
  isStable,
  isTerminal,
  leadingLiteral,
  matches,
  pathLead,
  possibleValues,
  readByOutcome,
  readByStep,
  readByText,
  regex,
  rewriteOf,
  testsOf,
  toBytes,
  variablesIn,
  withoutLookupGuard,
  type Condition,
  type Language,
  type Part,
  type Rewrite,
  type Step,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";

/* A rewrite neither stops a route nor starts it again. That matters only where some step can take its result. */

/** How many steps may be tried against a rewrite's result, over a whole host. */
const BUDGET = 40_000;
/** How many earlier steps are worth repeating after a rewrite, to save a round. */
const MOST_REPEATED = 3;

/** What follows one rewrite. */
export interface Onward {
  /** The steps that may act on its result. */
  readonly takers: readonly Step[];
  /** The flag that keeps later steps from it. Without one the request just goes on down the route. */
  readonly next: "again" | "serve" | undefined;
  /** Earlier steps that are run again on the spot. */
  readonly repeated: readonly Step[];
  /** A regex for the paths to refuse, because Caddy would make something else of them. */
  readonly garbled?: string | undefined;
  /** Whether the file is found again at once. Otherwise that waits for a step that needs it. */
  readonly walks: boolean;
  /** Whether its result may meet it again, and be made shorter or put right a piece at a time. */
  readonly recurs: boolean;
}

export interface Course {
  readonly onward: ReadonlyMap<Step, Onward>;
  /** The steps that must ask whether the pass is still running. */
  readonly guarded: ReadonlySet<Step>;
  /** The places before which the file is found again. `end` is after the last step. */
  readonly walksBefore: ReadonlySet<Step | "end">;
}

const isOfPath = (part: Part, when: Condition): boolean =>
  isFact([part], "path") ||
  (part.kind === "capture" &&
    testsOf(when).every(
      (test) => test.kind !== "matches" || test.binds !== part.match || isFact(test.subject, "path"),
    ));

/** Caddy cuts a new path at a `?` and decodes it again, and `{path}` keeps its dot segments. */
function resultOf(
  { prover, host }: Builder,
  { path }: Rewrite,
  when: Condition,
): { paths: Language | undefined; garbled?: string } {
  if (constantOf(path) !== undefined) {
    const paths = possibleValues(prover, path, when);
    return { paths: canBeUntidy(prover, path, when) ? undefined : paths };
  }
  const isRaw = hasFact(readByText(path), "path");
  const risky = path.filter(
    (part) =>
      part.kind !== "literal" &&
      (hasFact(readByText([part]), "path") ||
        prover.overlap(possibleValues(prover, [part], when), prover.shape("[%?]"))),
  );
  if (canBeUntidy(prover, path, when)) return { paths: undefined };
  const paths = possibleValues(prover, path, when);
  if (risky.length === 0) return { paths };
  if (!host.assumptions || !risky.every((part) => isOfPath(part, when))) return { paths: undefined };
  // After a script's name, only a way back out of it matters.
  const isPathInfo = risky.length === 1 && leadingLiteral(path).includes(".php/");
  return { paths, garbled: `${isPathInfo ? "\\?|%2[eEfF]" : "[%?]"}${isRaw ? "|/\\.\\.(/|$)" : ""}` };
}

/** Finds the steps that may act on a request whose path was changed. */
export class Takers {
  #budget = BUDGET;
  readonly #found = new Map<string, readonly Step[]>();
  readonly #leads: readonly string[];

  constructor(
    private readonly builder: Builder,
    private readonly steps: readonly Step[],
  ) {
    this.#leads = steps.map(({ when }) => pathLead(when));
  }

  /** `paths` is undefined where the path may be anything. It starts with `lead`, and `known` holds. */
  of(paths: Language | undefined, lead: string, known: Condition, key?: string): readonly Step[] {
    const { prover } = this.builder;
    if (paths === undefined) return this.steps;
    const knowledge = knowingPaths(paths);
    const start = toBytes(lead).toLowerCase();
    const found =
      this.#found.get(key ?? "") ??
      this.steps.filter(({ when }, place) => {
        const own = this.#leads[place] ?? "";
        if (!start.startsWith(own) && !own.startsWith(start)) return false;
        return --this.#budget < 0 || prover.canHold(all(known, when), knowledge);
      });
    if (key !== undefined) this.#found.set(key, found);
    return found;
  }
}

/** Whether running the step again later in a request can change nothing. */
export function settledSteps({ host }: Builder, steps: readonly Step[]): Set<Step> {
  const looksUpEarly = hasEarlyLookups(host);
  const setters = new Map<string, number>();
  for (const action of steps.flatMap(({ actions }) => actions))
    if (action.kind === "set") setters.set(action.name, (setters.get(action.name) ?? 0) + 1);
  const isSettled = (step: Step): boolean => {
    if (isTerminal(step)) return isStable(looksUpEarly ? step.when : withoutLookupGuard(step.when));
    return (
      isStable(step.when) &&
      step.actions.every(
        (action) =>
          action.kind === "authenticate" ||
          (action.kind === "set" &&
            setters.get(action.name) === 1 &&
            isStable(matches(action.value, regex("")))),
      )
    );
  };
  return new Set(steps.filter(isSettled));
}

/** Leaves out the steps that only set variables which neither the answer nor the others read. */
export function withoutIdleSets(observed: ReadonlySet<string>, steps: readonly Step[]): readonly Step[] {
  const setsOnly = ({ actions }: Step, needed: ReadonlySet<string>): boolean =>
    actions.every((action) => action.kind === "set" && !needed.has(action.name));
  const others = steps.filter((step) => !setsOnly(step, observed));
  if (others.length === steps.length || others.some(rewriteOf)) return steps;
  const read = variablesIn(others.flatMap(readByStep));
  return steps.every((step) => !setsOnly(step, observed) || setsOnly(step, read)) ? others : steps;
}

/** Whether these steps can be run again on the spot, in place of a round. */
export const areRepeatable = (
  steps: readonly Step[],
  endsThere: (rewrite: Step) => boolean = () => false,
): boolean => steps.length <= MOST_REPEATED && steps.every((step) => !rewriteOf(step) || endsThere(step));

/** Works out what must follow each rewrite among these steps. */
export function planCourse(builder: Builder, steps: readonly Step[]): Course {
  const onward = new Map<Step, Onward>();
  const guarded = new Set<Step>();
  const walksBefore = new Set<Step | "end">();
  if (!steps.some(rewriteOf)) return { onward, guarded, walksBefore };
  const { assumptions } = builder.host;
  const finder = new Takers(builder, steps);
  const settled = settledSteps(builder, steps);
  const observed = variablesIn(readByOutcome(builder.host));
  const places = new Map(steps.map((step, place) => [step, place]));
  const isSorted = byPathLead(steps, ({ when }) => when).some((entry) => "lead" in entry);
  const readers = new Set(
    builder.walks
      ? steps.filter((step) => hasFact(readByStep(step), "file", "fileName", "pathInfo", "diskFile"))
      : [],
  );
  let isStale = false;
  for (const [place, step] of steps.entries()) {
    if (isStale && readers.has(step)) {
      walksBefore.add(step);
      isStale = false;
    }
    const rewrite = rewriteOf(step);
    if (!rewrite) continue;
    const fixed = constantOf(rewrite.path);
    const { paths, garbled } = resultOf(builder, rewrite, step.when);
    if (garbled)
      assumptions?.state({
        code: "escaped-once",
        covers: all(step.when, matches(fact("path"), regex("[%?]"))),
      });
    const isFinal = rewrite.then === "serve" && (paths !== undefined || fixed !== undefined);
    const stable = allOf(conjuncts(step.when).filter(isStable));
    const find = (known: Condition): Step[] =>
      finder
        .of(
          paths,
          leadingLiteral(rewrite.path),
          known,
          fixed === undefined ? undefined : `${fixed} ${conditionKey(known)}`,
        )
        .filter((other) => {
          const isEarlier = (places.get(other) ?? 0) <= place;
          // A rewrite to the very same place would go round for ever, so no working request gets there.
          if (other === step && fixed !== undefined && !changesQuery(rewrite.query)) return false;
          return !isEarlier || other === step || !settled.has(other);
        });
    const isLater = (other: Step): boolean => (places.get(other) ?? 0) > place;
    const found = find(stable);
    const takers = isFinal ? found : withoutIdleSets(observed, found);
    const earlier = takers.filter((other) => !isLater(other));
    // The sorting of a long list may have put any step after this one.
    const after = isSorted ? found.filter((other) => other !== step) : found.filter(isLater);
    const goesOn =
      !(isSorted && takers.some((other) => isLater(other) || pathLead(other.when) !== "")) &&
      areRepeatable(earlier);
    const next = isFinal ? (after.length > 0 ? "serve" : undefined) : goesOn ? undefined : "again";
    const readsLater = [...readers].filter(
      (other) => isLater(other) || (isSorted && pathLead(other.when) !== ""),
    );
    const walksNow =
      readers.has(step) || (!isFinal && found.length > 0) || (isSorted && readsLater.length > 0);
    onward.set(step, {
      takers: isFinal ? [] : takers,
      next,
      repeated: isFinal || next ? [] : earlier,
      garbled,
      walks: walksNow,
      recurs:
        takers.includes(step) &&
        fixed === undefined &&
        rewrite.path.every((part) => part.kind === "literal" || isOfPath(part, step.when)),
    });
    if (next) for (const other of [...after, ...(next === "again" ? readsLater : [])]) guarded.add(other);
    isStale ||= builder.walks && next !== "again" && !walksNow;
  }
  if (isStale) walksBefore.add("end");
  return { onward, guarded, walksBefore };
}
