import {
  all,
  allOf,
  ALWAYS,
  isAlways,
  not,
  type Case,
  type Condition,
  type Origin,
} from "../../flow/condition.js";
import type { Serving } from "../../flow/flow.js";
import { constantOf, type Text } from "../../flow/text.js";
import type { Prover } from "../../flow/prove/prover.js";

export interface PoolSetting {
  readonly name: string;
  readonly value: string;
  readonly admin: boolean;
  readonly origin?: Origin | undefined;
}

interface Part {
  readonly when: Condition;
  /** The conditions of earlier parts that take some of its requests. */
  readonly unless: readonly Condition[];
  readonly settings: readonly PoolSetting[];
}

/** Each test that is independent of the others doubles the sets. */
const MOST_COMBINATIONS = 64;
/** Whether more exceptions than this leave a part any request is not worth working out. */
const MOST_EXCEPTIONS = 8;

function casesOf(value: Text): Case<string>[] {
  const [only] = value;
  if (only?.kind !== "choice") return [{ when: ALWAYS, value: constantOf(value) ?? "" }];
  const cases = only.cases.flatMap((outer) =>
    casesOf(outer.value).map((inner) => ({
      ...outer,
      when: all(outer.when, inner.when),
      value: inner.value,
    })),
  );
  return [...cases, { when: ALWAYS, value: "" }];
}

function split(prover: Prover, part: Part, setting: Serving["phpSettings"][number], cases: Case<string>[]) {
  const parts: Part[] = [];
  for (const { when: applies, value, origin = setting.origin } of cases) {
    const both = all(part.when, applies);
    if (!prover.canHold(both)) continue;
    const unless = [...part.unless, ...parts.map(({ when }) => when)].filter((earlier) =>
      prover.canHold(all(both, earlier)),
    );
    const { name, admin } = setting;
    const own = value ? [{ name, value: value === '""' ? "" : value, admin, origin }] : [];
    const takesRest = isAlways(applies) || prover.implies(part.when, applies);
    if (unless.length > MOST_EXCEPTIONS || prover.canHold(all(both, allOf(unless.map(not))))) {
      const when = takesRest ? part.when : prover.simplify(both);
      parts.push({ when, unless, settings: [...part.settings, ...own] });
    }
    if (takesRest) break;
  }
  return parts;
}

/** The settings that hold together, as first-match cases. Undefined when they combine in too many ways. */
export function settingSets(
  prover: Prover,
  { phpSettings }: Serving,
): Case<readonly PoolSetting[]>[] | undefined {
  let parts: Part[] = [{ when: ALWAYS, unless: [], settings: [] }];
  let most = MOST_COMBINATIONS;
  for (const setting of phpSettings) {
    const cases = casesOf(setting.value);
    most += cases.length;
    parts = parts.flatMap((part) => split(prover, part, setting, cases));
    if (parts.length > most) return undefined;
  }
  // What the others leave belongs to the last.
  return parts.map(({ when, settings }, at) => ({
    when: at === parts.length - 1 ? ALWAYS : when,
    value: settings,
  }));
}
