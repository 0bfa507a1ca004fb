import {
  all,
  allOf,
  choice,
  foldTest,
  isAlways,
  isFact,
  isNever,
  isTerminal,
  not,
  readByCondition,
  readByText,
  transformStep,
  type Case,
  type Host,
  type Prover,
  type Step,
  type Text,
  type Transform,
} from "../../src/built-in.js";
import { areKnown, isKnown } from "./bounds.js";

/** The steps as a request first meets them, with each variable replaced by its value where the edge can know it. */
export class FirstPass {
  readonly #values = new Map<string, Case<Text>[] | undefined>();

  readonly transform: Transform = {
    part: (part) => {
      if (isFact([part], "lookup") || isFact([part], "redirectStatus")) return [];
      if (part.kind !== "variable") return undefined;
      const cases = this.#values.has(part.name) ? this.#values.get(part.name) : [];
      return cases && choice(part.name, cases);
    },
    test: foldTest,
  };

  /** Gives the step in those terms, and takes note of what it sets. */
  take(given: Step): Step {
    const step = transformStep(given, this.transform);
    for (const action of isTerminal(step) || isNever(step.when) ? [] : step.actions) {
      if (action.kind !== "set") continue;
      const earlier =
        isAlways(step.when) || !this.#values.has(action.name) ? [] : this.#values.get(action.name);
      const reads = [...readByCondition(step.when), ...readByText(action.value)];
      const isPlain = isKnown(step.when) && areKnown(reads) && reads.every(({ kind }) => kind !== "capture");
      this.#values.set(
        action.name,
        earlier && isPlain ? [{ when: step.when, value: action.value }, ...earlier] : undefined,
      );
    }
    return step;
  }
}

/** The steps, then the refusals that wait until serving. */
export function withClosedPlaces({ steps, serving }: Host, prover: Prover): Step[] {
  const closed = serving.handler.flatMap(({ when, value, origin }, place): Step[] => {
    if (value.kind !== "closed") return [];
    const open = serving.handler
      .slice(0, place)
      .filter((other) => other.value.kind !== "closed" && prover.canHold(all(when, other.when)));
    return [
      {
        when: all(when, allOf(open.map((other) => not(other.when)))),
        actions: [{ kind: "refuse", status: 403 }],
        origin,
      },
    ];
  });
  return [...steps, ...closed];
}
