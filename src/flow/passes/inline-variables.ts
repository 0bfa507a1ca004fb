import type { Case } from "../condition.js";
import { isTerminal, type Host } from "../flow.js";
import { areStable, readByCondition, readByStep, readByText, testsOf, variablesIn } from "../inspect.js";
import { textKey } from "../keys.js";
import { capture, choice, type Text } from "../text.js";
import { transformHost, transformText } from "../transform.js";
import type { Pass } from "./pass.js";

interface Writes {
  readonly cases: Case<Text>[];
  last: number;
  isStable: boolean;
}

function collectWrites({ steps }: Host): Map<string, Writes> {
  const writes = new Map<string, Writes>();
  for (const [index, step] of steps.entries()) {
    const { when, origin } = step;
    for (const action of step.actions) {
      // Emptying a variable before anything has set it only prepares it for the same writes as last time.
      if (action.kind !== "set" || (action.value.length === 0 && !writes.has(action.name))) continue;
      const entry = writes.get(action.name) ?? { cases: [], last: index, isStable: true };
      const isStable =
        areStable([...readByCondition(when), ...readByText(action.value)]) &&
        testsOf(when).every(({ kind }) => kind !== "onDisk");
      entry.cases.push({ when, value: action.value, origin });
      entry.last = index;
      entry.isStable &&= isStable && !isTerminal(step);
      writes.set(action.name, entry);
    }
  }
  return writes;
}

function asChoice(name: string, { cases }: Writes): Text {
  const meaning = name.replace(/ (?:kept|defined)$/, "");
  const own = meaning.replace(/\W/g, "").slice(0, 16);
  const isOneValue =
    new Set(cases.map(({ value }) => textKey(value))).size === 1 &&
    cases.every(({ value }) => readByText(value).length === 0);
  // Its captures must not be taken for those of the step that reads it.
  return transformText(choice(meaning, isOneValue ? cases : cases.toReversed()), {
    part: (part) =>
      part.kind === "capture" ? capture(`of_${own}_${part.match.slice(-1)}`, part.group) : undefined,
    test: (test) =>
      test.kind === "matches" && test.binds !== undefined
        ? { ...test, binds: `of_${own}_${test.binds.slice(-1)}` }
        : undefined,
  });
}

/** A variable that gets the same value in every pass, before anything reads it, becomes that value. */
export const inlineVariables: Pass = (host) => {
  const written = collectWrites(host);
  if (written.size === 0) return host;
  const firstRead = new Map<string, number>();
  for (const [index, step] of host.steps.entries())
    for (const name of variablesIn(readByStep(step))) if (!firstRead.has(name)) firstRead.set(name, index);
  const always = host.response.headers.filter((change) => change.always);
  const onAnyAnswer = variablesIn(
    [...always, ...host.response.lifetime, ...host.response.errorPages.flatMap(({ page }) => page)]
      .flatMap(({ when }) => readByCondition(when))
      .concat(always.flatMap((change) => ("value" in change ? readByText(change.value) : []))),
  );
  const firstAnswer = host.steps.findIndex(isTerminal);
  const values = new Map<string, Text>();
  for (const [name, writes] of written) {
    const mayBeCutShort = onAnyAnswer.has(name) && firstAnswer >= 0 && firstAnswer < writes.last;
    if (writes.isStable && !mayBeCutShort && (firstRead.get(name) ?? Infinity) > writes.last)
      values.set(name, asChoice(name, writes));
  }
  if (values.size === 0) return host;
  return transformHost(host, {
    part: (part) => (part.kind === "variable" ? values.get(part.name) : undefined),
  });
};
