// Decides the tests that cannot be made, so that nothing is served that the rules may have kept back.
import type { Report } from "../../diagnostics/diagnostic.js";
import {
  all,
  allOf,
  ALWAYS,
  any,
  anyOf,
  conjuncts,
  equals,
  isNever,
  isSet,
  NEVER,
  not,
  onDisk,
  type Case,
  type Condition,
  type Test,
} from "../condition.js";
import {
  isTerminal,
  SAME_QUERY,
  type Action,
  type Handler,
  type Host,
  type Setting,
  type Step,
} from "../flow.js";
import { foldTest } from "../fold.js";
import { conditionReads, isNegated, readByCondition, readByStep, readByText, testsOf } from "../inspect.js";
import { constantOf, fact, isFact, text, variable, type Part, type Text } from "../text.js";
import { transformCondition, transformHost } from "../transform.js";
import { isUndecided, PENDING_TARGET } from "../undecided.js";
import type { Prover } from "../prove/prover.js";
import { guardsAccess } from "./tests/unknown-tests.js";
import { flowDiagnostics } from "../diagnostics.js";

/** Stand-ins for a test: one that holds only where it does, and one that holds wherever it does. */
export interface Doubt {
  readonly surely: Condition;
  readonly possibly: Condition;
}

export const UNKNOWABLE: Doubt = { surely: NEVER, possibly: ALWAYS };

export interface Doubts {
  /** Undefined for a test that can be made. `reads` gives what is read by `whole` and by what it guards. */
  readonly ofTest: (test: Test, whole: Condition, reads: () => readonly Part[]) => Doubt | undefined;
  /** Whether the step's actions cannot be carried out. */
  readonly cannotAct?: (step: Step) => boolean;
}

const REFUSE: Action = { kind: "refuse", status: 403 };
const CLOSED: Handler = { kind: "closed" };
const REASON = "This rule may keep these requests from a file, and cannot be translated for them.";
const IS_FILE = onDisk("file", fact("diskFile"));
/** A rule that can take both of these takes the whole site. */
const UNRELATED_PATHS = ["/index.php", "/a/b.css"];

/** Undefined when every test can be made. */
function boundsOf(whole: Condition, reads: () => readonly Part[], doubts: Doubts): Doubt | undefined {
  const found = new Map<Test, Doubt>();
  const lost = new Set<string>();
  const isLost = (part: Part): boolean => part.kind === "capture" && lost.has(part.match);
  for (const test of testsOf(whole)) {
    const own = doubts.ofTest(test, whole, reads);
    const readsLost = lost.size > 0 && conditionReads(test, isLost);
    const doubt = readsLost ? { surely: own?.surely ?? test, possibly: ALWAYS } : (own ?? inChoices(test));
    if (!doubt) continue;
    found.set(test, readsLost && isNegated(whole, test) ? UNKNOWABLE : doubt);
    if (test.kind === "matches" && test.binds !== undefined) lost.add(test.binds);
  }
  function inChoices(test: Test): Doubt | undefined {
    const inner = readByCondition(test).flatMap((part) => (part.kind === "choice" ? part.cases : []));
    const unsure = inner.flatMap(({ when, value }) => boundsOf(when, () => readByText(value), doubts) ?? []);
    if (unsure.length === 0) return undefined;
    const folded = foldTest(test);
    return (folded && boundsOf(folded, reads, doubts)) ?? UNKNOWABLE;
  }
  if (found.size === 0) return undefined;
  const lean = (condition: Condition, side: keyof Doubt): Condition => {
    if (condition.kind === "constant") return condition;
    if (condition.kind === "not") return not(lean(condition.test, side === "surely" ? "possibly" : "surely"));
    if (!("of" in condition)) return found.get(condition)?.[side] ?? condition;
    return (condition.kind === "all" ? allOf : anyOf)(condition.of.map((part) => lean(part, side)));
  };
  return { surely: lean(whole, "surely"), possibly: lean(whole, "possibly") };
}

function destinationOf(action: Action | undefined): Text {
  if (action?.kind === "rewrite") return action.path;
  return action?.kind === "redirect" || action?.kind === "proxy" ? action.url : [];
}

const comesFromRequest = (part: Part): boolean =>
  part.kind === "fact"
    ? ["path", "file", "requestTarget"].includes(part.name)
    : part.kind === "capture" || part.kind === "variable";

/** The requests to refuse, of those that a step may or may not send elsewhere. */
function keptBack(prover: Prover, { actions }: Step, possibly: Condition): Condition {
  const action = actions.at(-1);
  const to = destinationOf(action);
  const parts = readByText(to);
  if (prover.implies(possibly, not(IS_FILE))) return NEVER;
  // One page for every request is a gate, which also stands before an application's own URLs.
  if (!parts.some(comesFromRequest)) return possibly;
  const isRedirect = action?.kind === "redirect";
  // The same path on another host or scheme is no secret, nor is a new address for each page of the site.
  const isSamePath = isFact(to.slice(-1), "path") || isFact(to.slice(-1), "requestTarget");
  const isSweeping = UNRELATED_PATHS.every((path) =>
    prover.canHold(all(possibly, equals(fact("path"), text(path)))),
  );
  if ((isRedirect && isSamePath) || (isSweeping && (isRedirect || parts.some(isUndecided)))) return NEVER;
  // A rewrite meets a folder's index page in the pass that looks it up.
  return all(
    possibly,
    action?.kind === "rewrite" ? IS_FILE : any(IS_FILE, onDisk("folder", fact("diskFile"))),
  );
}

/** An assignment that may or may not have been made. `flag` is set where that is in doubt. */
interface Unsure {
  readonly name: string;
  readonly value: Text;
  readonly flag: string;
}

/** A test of a variable is in doubt wherever an unsure assignment would have changed its outcome. */
function variableDoubt(test: Test, unsure: readonly Unsure[]): Doubt | undefined {
  let doubt: Doubt | undefined;
  for (const { name, value, flag } of unsure) {
    const isIt = (part: Part): boolean =>
      part.kind === "variable" && part.name.replace(/^(?:redirect_)+/, "") === name;
    if (!conditionReads(test, isIt)) continue;
    const unbound = test.kind === "matches" ? { ...test, binds: undefined } : test;
    const outcome =
      constantOf(value) === undefined
        ? undefined
        : transformCondition(unbound, { part: (part) => (isIt(part) ? value : undefined), test: foldTest });
    const isRaised = isSet(variable(flag));
    const { surely, possibly } = doubt ?? { surely: test, possibly: test };
    doubt = {
      surely: all(any(not(isRaised), outcome ?? NEVER), surely),
      possibly: any(possibly, all(isRaised, outcome ?? ALWAYS)),
    };
  }
  return doubt;
}

const isHolding = (action: Action): action is Action & { kind: "set" } =>
  action.kind === "set" && action.name === PENDING_TARGET && action.value.length > 0;

/** A wider condition that needs no captures. */
const withoutCaptures = (when: Condition): Condition =>
  transformCondition(
    allOf(conjuncts(when).filter((part) => !conditionReads(part, ({ kind }) => kind === "capture"))),
    { test: (test) => (test.kind === "matches" ? { ...test, binds: undefined } : undefined) },
  );

function settleStep(prover: Prover, report: Report, given: Step, doubts: Doubts, unsure: Unsure[]): Step[] {
  const flag = `:unsure_line_${given.origin?.span.line ?? 0}`;
  const raise = (value: string): Action => ({ kind: "set", name: flag, value: text(value) });
  const note = (action: Action): void => {
    if (action.kind === "set" && !unsure.some((known) => known.name === action.name && known.flag === flag))
      unsure.push({ ...action, flag });
  };
  const actions = given.actions.map((action) => {
    if (action.kind === "set" && action.name !== PENDING_TARGET && action.value.some(isUndecided)) {
      note(action);
      return raise("1");
    }
    const users = action.kind === "authenticate" && boundsOf(action.accepts, () => [], doubts);
    return users ? { ...action, accepts: users.surely } : action;
  });
  const step = actions.some((action, at) => action !== given.actions[at]) ? { ...given, actions } : given;
  const bounds = boundsOf(step.when, () => readByStep(step), doubts);
  const cannotAct = doubts.cannotAct?.(step) ?? false;
  if (!bounds && !cannotAct) return [step];
  const { surely, possibly } = bounds ?? { surely: step.when, possibly: step.when };
  const under = (when: Condition, changed: Partial<Step> = {}): Step[] =>
    isNever(when) || !prover.canHold(when) ? [] : [{ ...step, when, ...changed }];
  const plain = (action: Action): Action =>
    action.kind === "set" && constantOf(action.value) === undefined
      ? { ...action, value: text("1") }
      : action;
  // An answer such as 204 or 410 keeps the file back as well as a 403 does.
  if (guardsAccess(step)) return under(possibly, { actions: actions.map(plain) });

  const held = actions.find(isHolding);
  if (held || isTerminal(step)) {
    const leaving: Step = held
      ? { ...step, actions: [{ kind: "rewrite", path: held.value, query: SAME_QUERY, then: "restart" }] }
      : step;
    const refusal = under(keptBack(prover, leaving, possibly), { actions: [REFUSE], reason: REASON });
    if (refusal.length > 0 && step.origin) report(flowDiagnostics["rule-closed"](step.origin.span));
    if (cannotAct) return refusal;
    // A held result does not end the pass, so the refusal must spare its requests.
    const spared = refusal.map((each) =>
      held ? { ...each, when: all(each.when, not(withoutCaptures(surely))) } : each,
    );
    return held ? [...spared, ...under(surely)] : [...under(surely), ...spared];
  }
  actions.forEach(note);
  return [
    ...under(possibly, { actions: [raise("1")] }),
    ...under(surely, { actions: [raise(""), ...actions] }),
  ];
}

const namesSet = ({ actions }: Step): string[] =>
  actions.flatMap((action) => (action.kind === "set" ? [action.name] : []));

function settleCases<Value>(
  setting: Setting<Value>,
  doubts: Doubts,
  reads: (value: Value) => readonly Part[],
  unsure: (entry: Case<Value>, bounds: Doubt) => Case<Value>[],
): Setting<Value> {
  return setting.flatMap((entry) => {
    const bounds = boundsOf(entry.when, () => reads(entry.value), doubts);
    return bounds ? unsure(entry, bounds).filter(({ when }) => !isNever(when)) : [entry];
  });
}

/**
 * Gives every step a condition that can be tested. A refusal applies wherever it may. A rule that sends requests
 * elsewhere applies where it surely does, and the rest of what it may take is refused.
 */
export function settleDoubts(host: Host, prover: Prover, report: Report, own: Doubts): Host {
  const { serving } = host;
  const unsure: Unsure[] = [];
  const doubts: Doubts = {
    ...own,
    ofTest: (test, whole, reads) => {
      const [first, second] = [own.ofTest(test, whole, reads), variableDoubt(test, unsure)];
      return first && second ? UNKNOWABLE : (first ?? second);
    },
  };
  const settle = (): Step[] => host.steps.flatMap((step) => settleStep(prover, report, step, doubts, unsure));
  const once = settle();
  // In the next pass, a step reads what later ones have set.
  const steps = unsure.length > 0 ? settle() : once;
  const unplaced: Case<Handler>[] = [];
  const alias = settleCases(
    serving.alias,
    doubts,
    (place) => readByText(place ?? []),
    (entry, { surely, possibly }) => {
      unplaced.push({ ...entry, when: all(possibly, not(withoutCaptures(surely))), value: CLOSED });
      return [{ ...entry, when: surely }];
    },
  );
  // A wrong guess about the handler would run a file, or show its source.
  const handler = settleCases(
    serving.handler,
    doubts,
    (to) => (to.kind === "proxy" ? readByText(to.url) : []),
    (entry, { surely, possibly }) => [
      ...(entry.value.kind === "closed" ? [] : [{ ...entry, when: surely }]),
      { ...entry, when: possibly, value: CLOSED },
    ],
  );
  const listing = settleCases(
    serving.listing,
    doubts,
    () => [],
    (entry, bounds) => [{ ...entry, when: entry.value ? bounds.surely : bounds.possibly }],
  );
  const settled = {
    ...host,
    steps,
    serving: { ...serving, alias, listing, handler: [...unplaced, ...handler] },
  };
  // A target may refuse to read a variable that nothing sets any more.
  const kept = new Set(steps.flatMap(namesSet));
  const gone = new Set(
    [...host.steps.flatMap(namesSet), ...unsure.map(({ flag }) => flag)].filter((name) => !kept.has(name)),
  );
  if (gone.size === 0) return settled;
  return transformHost(settled, {
    part: (part) => (part.kind === "variable" && gone.has(part.name) ? [] : undefined),
    test: foldTest,
  });
}

/** Settles what lowering could not translate. */
export const withoutUndecided = (host: Host, prover: Prover, report: Report): Host =>
  settleDoubts(host, prover, report, {
    ofTest: (test) => (test.kind === "equals" && test.left.some(isUndecided) ? UNKNOWABLE : undefined),
  });
