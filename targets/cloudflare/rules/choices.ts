import { allOf, ALWAYS, isAlways, not, text, type Case, type Text } from "../../../src/built-in.js";

/** The text with its first choice made, in each way that it can be. Exactly one of the cases holds. */
export function splitChoice(value: Text): Case<Text>[] | undefined {
  const at = value.findIndex(({ kind }) => kind === "choice");
  const part = value[at];
  if (part?.kind !== "choice") return undefined;
  const cases = part.cases.some(({ when }) => isAlways(when))
    ? part.cases
    : [...part.cases, { when: ALWAYS, value: [] }];
  return cases.map((chosen, index) => ({
    when: allOf([...cases.slice(0, index).map(({ when }) => not(when)), chosen.when]),
    value: text(value.slice(0, at), chosen.value, value.slice(at + 1)),
  }));
}
