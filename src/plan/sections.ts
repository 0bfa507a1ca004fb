import {
  ALWAYS,
  all,
  allOf,
  isAlways,
  isNever,
  matches,
  not,
  type Case,
  type Condition,
  type Origin,
} from "../flow/condition.js";
import { ifThenElse } from "../flow/fold.js";
import { fact } from "../flow/text.js";
import { alternatives, END, literal, sequence, START, startingWith } from "../pattern/build-pattern.js";
import type { Scope, Settings, Stated } from "../site/site.js";

/** A scope with everything that decides whether it applies. */
export interface Section {
  /** The URL folder that holds all of its requests, with both slashes. */
  readonly folder: string;
  /** Whether it applies to that whole folder, unlike `<Files>` and `<If>`. */
  readonly isFolder: boolean;
  readonly when: Condition;
  readonly settings: Settings;
  readonly origin?: Origin | undefined;
}

export type Pick<Value> = (settings: Settings, section: Section) => Stated<Value> | undefined;

/** The path itself, and everything below it. */
export function atOrBelow(urlPath: string): Condition {
  const name = urlPath.replace(/\/$/, "");
  if (!name) return ALWAYS;
  return matches(fact("path"), sequence(START, literal(name), alternatives([literal("/"), END])));
}

export const inside = (folder: string): Condition =>
  folder === "/" ? ALWAYS : matches(fact("path"), startingWith(folder));

/** In the order in which Apache merges them, so that a later one wins: folders, then `<Files>`, then `<If>`. */
export function inMergeOrder(scopes: readonly Scope[]): Section[] {
  const folders: Section[] = [];
  const files: Section[] = [];
  const ifs: Section[] = [];
  const ifsInFiles: Section[] = [];
  const visit = (
    { selector, settings, origin, children }: Scope,
    parent?: Section,
    inFiles = false,
  ): void => {
    const within = (condition: Condition): Section => ({
      folder: parent?.folder ?? "/",
      isFolder: false,
      when: all(parent?.when ?? ALWAYS, condition),
      settings,
      origin,
    });
    let section: Section;
    if (selector.kind === "files") files.push((section = within(matches(fact("fileName"), selector.name))));
    else if (selector.kind === "if")
      (inFiles ? ifsInFiles : ifs).push((section = within(selector.condition)));
    else {
      const folder = selector.kind === "accessFile" ? selector.urlPath : "/";
      folders.push((section = { folder, isFolder: true, when: atOrBelow(folder), settings, origin }));
    }
    for (const child of children) visit(child, section, inFiles || selector.kind === "files");
  };
  for (const scope of scopes) visit(scope);
  return [...folders, ...files, ...ifs, ...ifsInFiles];
}

export const overlaps = (a: string, b: string): boolean => a.startsWith(b) || b.startsWith(a);

export const touching = (sections: readonly Section[], folder: string): Section[] =>
  sections.filter((section) => overlaps(section.folder, folder));

export type SectionCase<Value> = Case<Value> & { readonly section: Section };

/** What the sections say about one setting, the winner first. */
export function statements<Value>(sections: readonly Section[], pick: Pick<Value>): SectionCase<Value>[] {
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
  pick: Pick<Value>,
  otherwise: Value,
): Case<Value>[] {
  const cases = statements(sections, pick).map(({ when, value, origin }) => ({ when, value, origin }));
  return cases.some(({ when }) => isAlways(when)) ? cases : [...cases, { when: ALWAYS, value: otherwise }];
}

/** The same cases, each with a condition that holds only where it wins. */
export function exclusive<Value>(
  cases: readonly SectionCase<Value>[],
  overrides: (winner: SectionCase<Value>, loser: SectionCase<Value>) => boolean = () => true,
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
    { kind: "constant", holds: false },
  );
}
