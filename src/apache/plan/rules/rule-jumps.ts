import { allOf, isEmpty, isSet, not, type Condition } from "../../../flow/condition.js";
import type { Action } from "../../../flow/flow.js";
import { hasFact, readByCondition, testsOf, testsOnly } from "../../../flow/inspect.js";
import { text, variable } from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import type { RuleEffects } from "./rule-effects.js";
import type { RuleSet } from "./rule-sets.js";

/** Set by a rule that stops the rules but not the pass. */
const DONE = ":rules_done";
const NOT_DONE = isEmpty(variable(DONE));

export const raise = (name: string): Action => ({ kind: "set", name, value: text("1") });

/** No target can jump, so [L], [S] and [C] become conditions on the rules after them. */
export class RuleJumps {
  readonly #stops: Condition[] = [];
  readonly #guards = new Map<number, Condition[]>();

  constructor(
    private readonly set: RuleSet,
    private readonly effects: RuleEffects,
  ) {}

  /** Holds while no rule so far has stopped the rules. */
  notStopped(): Condition {
    return allOf(this.#stops);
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
    if (actions.length === 0) this.#stops.push(not(happened));
    else if (!this.#stops.includes(NOT_DONE)) this.#stops.push(NOT_DONE);
    return actions;
  }

  /** Lets later rules ask whether this happened: by asking again where that is sound and short, else by a flag. */
  recall(when: Condition, flag: string, index: number): { happened: Condition; actions: Action[] } {
    const later = this.set.rules.length - index - 1;
    const reads = readByCondition(when);
    const repeatable =
      !hasFact(reads, "query") && reads.every(({ kind }) => kind !== "capture" && kind !== "variable");
    const short =
      (testsOnly(when, "path") && this.#stops.length < 4) || (testsOf(when).length <= 4 && later <= 2);
    if (later === 0 || (repeatable && short)) {
      const happened = transformCondition(when, {
        test: (test) => (test.kind === "matches" ? { ...test, binds: undefined } : undefined),
      });
      return { happened, actions: [] };
    }
    this.effects.perPass.add(flag);
    return { happened: isSet(variable(flag)), actions: [raise(flag)] };
  }
}
