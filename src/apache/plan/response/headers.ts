import { all } from "../../../flow/condition.js";
import { readByCondition, readByText } from "../../../flow/inspect.js";
import type { HeaderChange } from "../../../flow/response.js";
import type { Part } from "../../../flow/text.js";
import type { Settings } from "../../site/site.js";
import type { Section } from "../sections/sections.js";

export const headerChanges = (
  sections: readonly Section[],
  pick: (settings: Settings) => readonly HeaderChange[] | undefined,
): HeaderChange[] =>
  sections.flatMap(({ when, settings }) =>
    (pick(settings) ?? []).map((change) => ({ ...change, when: all(when, change.when) })),
  );

/** What is read by the changes that also apply to errors and redirects. */
export const readByAlwaysHeaders = (changes: readonly HeaderChange[]): Part[] =>
  changes
    .filter(({ always }) => always)
    .flatMap((change) => [
      ...readByCondition(change.when),
      ...("value" in change ? readByText(change.value) : []),
    ]);
