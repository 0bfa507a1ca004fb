import {
  anyOf,
  bindsCaptures,
  choice,
  disjuncts,
  fitsOnePattern,
  isSet,
  soleSubject,
  text,
  textKey,
  type Case,
  type Step,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { fitsMap } from "./maps.js";
import type { NativeTerms } from "./native-terms.js";
import { amongSteps, variableFor } from "./values.js";

/** Fewer refusals are as short with an `if` each. */
const LEAST_RUN = 3;

const statusOf = ({ actions: [action, ...rest] }: Step): number | undefined =>
  action?.kind === "refuse" && rest.length === 0 ? action.status : undefined;

const rowsOf = ({ when, origin }: Step): Case<Text>[] =>
  disjuncts(when).map((option) => ({ when: option, value: text("1"), origin }));

const isListable = (step: Step): boolean =>
  !bindsCaptures(step.when) &&
  disjuncts(step.when).every((option) => option.kind !== "not" && fitsOnePattern(option)) &&
  fitsMap(rowsOf(step));

function listed(builder: Builder, terms: NativeTerms, run: readonly Step[]): readonly Step[] {
  const listable = new Map(
    run.map((step) => [step, terms.step(step)] as const).filter(([, step]) => isListable(step)),
  );
  const [first, second] = listable.keys();
  const either = first && second && anyOf([...listable.values()].map(({ when }) => when));
  // A rule of the site's own can share its regex with one that every site has.
  if (either && listable.size === 2 && !(first.origin && second.origin) && fitsOnePattern(either)) {
    const reason = ["Two refusals in one.", first.reason, second.reason].filter(Boolean).join(" ");
    const both: Step = { ...first, reason, origin: first.origin ?? second.origin, when: either };
    return run.flatMap((step) => (step === first ? [both] : step === second ? [] : [step]));
  }
  if (!first || listable.size < LEAST_RUN) return run;
  const bySubject = new Map<string, Case<Text>[]>();
  for (const row of [...listable.values()].flatMap(rowsOf)) {
    const key = textKey(soleSubject(row.when) ?? []);
    const rows = bySubject.get(key) ?? [];
    bySubject.set(key, rows);
    rows.push(row);
  }
  const name = variableFor(builder, choice("refused", [...bySubject.values()].flat()), amongSteps());
  const all: Step = {
    when: isSet(native(name)),
    actions: first.actions,
    reason: "What the maps above refuse.",
  };
  return run.flatMap((step) => (step === first ? [all] : listable.has(step) ? [] : [step]));
}

/** Refusals in a row that give one status have no order, so one map can list them for one `if`. */
export function withRefusalLists(builder: Builder, terms: NativeTerms, steps: readonly Step[]): Step[] {
  const runs: Step[][] = [];
  let status: number | undefined;
  for (const step of steps) {
    if (status !== undefined && status === statusOf(step)) runs.at(-1)?.push(step);
    else runs.push([step]);
    status = statusOf(step);
  }
  return runs.flatMap((run) => (run.length < 2 ? run : listed(builder, terms, run)));
}
