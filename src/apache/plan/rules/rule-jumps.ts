import {
  ALWAYS,
  all,
  allOf,
  conjuncts,
  isEmpty,
  isSet,
  not,
  type Condition,
} from "../../../flow/condition.js";
import type { Action } from "../../../flow/flow.js";
import { hasFact, readByCondition, testsOf, testsOnly } from "../../../flow/inspect.js";
import type { Prover } from "../../../flow/prove/prover.js";
import { text, variable } from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import type { RuleEffects } from "./rule-effects.js";
import type { RuleSet } from "./rule-sets.js";

/** Set by a rule that stops the rules but not the pass. */
const DONE = ":rules_done";
const NOT_DONE = isEmpty(variable(DONE));

/** How many times a rule is compared with one that stops the rules, before each is taken to meet them all. */
const MOST_COMPARISONS = 5_000;

/** Whether no rule can change its outcome within a pass. */
function isRepeatable(when: Condition): boolean {
  const reads = readByCondition(when);
  return !hasFact(reads, "query") && reads.every(({ kind }) => kind !== "capture" && kind !== "variable");
}

const repeatablePart = (when: Condition): Condition => allOf(conjuncts(when).filter(isRepeatable));

export const raise = (name: string): Action => ({ kind: "set", name, value: text("1") });

/** No target can jump, so [L], [S] and [C] become conditions on the rules after them. */
export class RuleJumps {
  /** For each guard that later rules may need, what is known of the requests that it keeps from them. */
  readonly #stops = new Map<Condition, Condition[]>();
  #budget = MOST_COMPARISONS;
  readonly #guards = new Map<number, Condition[]>();

  constructor(
    private readonly prover: Prover,
    private readonly set: RuleSet,
    private readonly effects: RuleEffects,
  ) {}

  /** Holds unless a rule so far has stopped the rules. One that takes none of these requests costs nothing. */
  notStopped(requests: Condition): Condition {
    if (this.#stops.size === 0) return ALWAYS;
    const known = repeatablePart(requests);
    const meets = (stopped: Condition): boolean =>
      --this.#budget < 0 || this.prover.canHold(all(stopped, known));
    return allOf([...this.#stops].flatMap(([guard, stopped]) => (stopped.some(meets) ? [guard] : [])));
  }

  /** Holds unless [S] or [C] jumps over this rule. */
  notSkipped(index: number): Condition {
    return allOf(this.#guards.get(index) ?? []);
  }

  guard(index: number, condition: Condition): void {
    this.#guards.set(index, [...(this.#guards.get(index) ?? []), condition]);
  }

  /** Keeps the rules after `index` from running when this holds. Gives the actions that the rule needs for that. */
  stop(when: Condition, index: number): Action[] {
    const { happened, actions } = this.recall(when, DONE, index);
    const guard = actions.length === 0 ? not(happened) : NOT_DONE;
    const stopped = repeatablePart(when);
    if (!this.#stops.get(guard)?.push(stopped)) this.#stops.set(guard, [stopped]);
    return actions;
  }

  /** Lets later rules ask whether this happened: by asking again where that is sound and short, else by a flag. */
  recall(when: Condition, flag: string, index: number): { happened: Condition; actions: Action[] } {
    const later = this.set.rules.length - index - 1;
    const tests = testsOf(when).length;
    const short =
      ((testsOnly(when, "path") || tests === 1) && this.#stops.size < 4) || (tests <= 4 && later <= 2);
    if (later === 0 || (isRepeatable(when) && short)) {
      const happened = transformCondition(when, {
        test: (test) => (test.kind === "matches" ? { ...test, binds: undefined } : undefined),
      });
      return { happened, actions: [] };
    }
    this.effects.perPass.add(flag);
    return { happened: isSet(variable(flag)), actions: [raise(flag)] };
  }
}
