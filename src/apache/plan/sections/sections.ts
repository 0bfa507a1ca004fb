import {
  all,
  allOf,
  ALWAYS,
  isAlways,
  isNever,
  NEVER,
  not,
  type Case,
  type Condition,
} from "../../../flow/condition.js";
import { ifThenElse } from "../../../flow/fold.js";
import type { OptionName, Settings, Stated } from "../../site/site.js";
import type { Mount } from "./mounts.js";

/** A scope with everything that decides whether it applies. */
export interface Section {
  /** The URL folder that holds all of its requests, with both slashes. */
  readonly folder: string;
  /** Whether it applies to that whole folder, unlike `<Files>` and `<If>`. */
  readonly isFolder: boolean;
  readonly when: Condition;
  /** Whether it is what stands outside every section. */
  readonly isServer?: boolean;
  /** For a directory and what stands inside it: the mounts that it covers. */
  readonly mounts?: readonly Mount[];
  /** What `when` asks besides being at or below `folder`. */
  readonly inMount?: Condition;
  /** For a directory above its mount: the way from it down to the mount. */
  readonly lead?: string | undefined;
  /** For a directory that no one URL folder stands for. */
  readonly hasNoFolder?: boolean;
  readonly settings: Settings;
}

export type Place = Omit<Section, "settings">;

export type SettingPicker<Value> = (settings: Settings, section: Section) => Stated<Value> | undefined;

/** Whether `other` applies to all that `section` does, as a folder above it. */
export const isAbove = (other: Section, section: Place): boolean =>
  other.isFolder &&
  section.folder.startsWith(other.folder) &&
  (!other.mounts ||
    (section.mounts ?? other.mounts.filter(({ origin }) => !origin)).some((mount) =>
      other.mounts?.includes(mount),
    ));

export const overlaps = (a: string, b: string): boolean => a.startsWith(b) || b.startsWith(a);

export const touching = (sections: readonly Section[], folder: string): Section[] =>
  sections.filter((section) => overlaps(section.folder, folder));

export type SectionCase<Value> = Case<Value> & { readonly section: Section };

/** What the sections say about one setting, the winner first. */
export function statements<Value>(
  sections: readonly Section[],
  pick: SettingPicker<Value>,
): SectionCase<Value>[] {
  const cases: SectionCase<Value>[] = [];
  for (const section of sections.toReversed()) {
    const stated = pick(section.settings, section);
    if (!stated || isNever(section.when)) continue;
    cases.push({ when: section.when, value: stated.value, origin: stated.origin, section });
    if (isAlways(section.when)) break;
  }
  return cases;
}

export function settingOf<Value>(
  sections: readonly Section[],
  pick: SettingPicker<Value>,
  otherwise: Value,
): Case<Value>[] {
  const cases = statements(sections, pick).map(({ when, value, origin }) => ({ when, value, origin }));
  return cases.some(({ when }) => isAlways(when)) ? cases : [...cases, { when: ALWAYS, value: otherwise }];
}

export const optionSetting = (sections: readonly Section[], name: OptionName): Case<boolean>[] =>
  settingOf(sections, ({ options }) => options?.[name], false);

/** The same cases, each with a condition that holds only where it wins. */
export function exclusive<Value>(
  cases: readonly SectionCase<Value>[],
  overrides: (winner: SectionCase<Value>, loser: SectionCase<Value>) => boolean,
): SectionCase<Value>[] {
  return cases.map((loser, index) => {
    const winners = cases.filter(
      (winner, at) =>
        at < index && overlaps(winner.section.folder, loser.section.folder) && overrides(winner, loser),
    );
    return { ...loser, when: all(loser.when, allOf(winners.map(({ when }) => not(when)))) };
  });
}

/** The requests for which a setting's value passes a test. */
export function holdsWhere<Value>(
  cases: readonly Case<Value>[],
  test: (value: Value) => Condition,
): Condition {
  return cases.reduceRight<Condition>(
    (otherwise, { when, value }) => ifThenElse(when, test(value), otherwise),
    NEVER,
  );
}
