import {
  ALWAYS,
  NEVER,
  all,
  allOf,
  conjuncts,
  constant,
  isAlways,
  isNever,
  matches,
  type Condition,
  type DiskTest,
  type Test,
} from "../../../flow/condition.js";
import type { Setting } from "../../../flow/flow.js";
import { foldTest } from "../../../flow/fold.js";
import { hasFact, isStable, readByCondition, testsOf } from "../../../flow/inspect.js";
import { fact, isFact, text } from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import { endingWith, exactly } from "../../../regex/build-pattern.js";
import { fixedPrefix } from "../../../regex/inspect-pattern.js";
import type { Language } from "../../../regex/languages/languages.js";
import { mirror } from "../../../regex/mirror.js";
import { mayTakePageAlone } from "../../../flow/prove/index-pages.js";
import type { Prover } from "../../../flow/prove/prover.js";
import { IN_LOOKUP } from "../request-kinds.js";
import { inside } from "../sections/url-folders.js";

/* What the steps make of one of a folder's index names, which Apache looks up one by one. */

/** The names that are looked for in the folder itself. */
export const indexNamesIn = (index: Setting<readonly string[]>): string[] =>
  [...new Set(index.flatMap(({ value }) => value))].filter((name) => !name.includes("/"));

const endsIn = (name: string): Condition => matches(fact("path"), endingWith(`/${name}`));

export const lookupOf = (name: string): Condition =>
  all(endsIn(name), matches(fact("fileName"), exactly(name)), IN_LOOKUP);

/** A test of an index page's path as a test of its folder's, if there is one that says the same. */
function onFolder(prover: Prover, test: Test & { kind: "matches" }, name: string): Condition | undefined {
  if (!prover.canHold(all(endsIn(name), test))) return NEVER;
  if (prover.implies(endsIn(name), test)) return ALWAYS;
  const prefix = fixedPrefix(test.pattern);
  return [prefix.replace(/[^/]*$/, "") || "/", `${prefix}/`]
    .map(inside)
    .find(
      (folder) =>
        prover.implies(all(endsIn(name), folder), test) && prover.implies(all(endsIn(name), test), folder),
    );
}

/** Something in a folder, or the folder itself when it has no name. */
export interface Entry {
  readonly name: string;
  readonly kind: "file" | "folder" | "missing";
}

export const THE_FOLDER: Entry = { name: "", kind: "folder" };

function forEntry(when: Condition, { name, kind }: Entry): Condition {
  const outcomes: Partial<Record<DiskTest, boolean>> = {
    file: kind === "file",
    "non-empty-file": kind === "file",
    folder: kind === "folder",
    exists: kind !== "missing",
  };
  return transformCondition(when, {
    part: (part) => {
      if (isFact([part], "fileName")) return text(name);
      return isFact([part], "lookup") ? text(name ? "1" : "") : undefined;
    },
    test: (test) => {
      const outcome =
        test.kind === "onDisk" && isFact(test.filePath, "diskFile") ? outcomes[test.test] : undefined;
      return outcome === undefined ? foldTest(test) : constant(outcome);
    },
  });
}

/** Whether a condition may hold for one entry of a folder, and not for another of the same folder. */
export function maySpare(prover: Prover, when: Condition, taken: Entry, spared: Entry): boolean {
  if (isNever(forEntry(when, taken)) || isAlways(forEntry(when, spared))) return false;
  if ("of" in when) return when.of.some((part) => maySpare(prover, part, taken, spared));
  if (when.kind === "constant") return false;
  const test = when.kind === "not" ? when.test : when;
  if (test.kind !== "matches" || !isFact(test.subject, "path"))
    return hasFact(readByCondition(test), "path", "file", "fileName", "diskFile", "lookup");
  // This way is exact for lookaheads too.
  if (test === when && spared === THE_FOLDER) return mayTakePageAlone(prover, test.pattern, [taken.name]);
  // Read backwards, the folders are what may follow an entry's name.
  const { languages } = prover;
  const { over, under } = languages.matching(mirror(test.pattern));
  const folders = (paths: Language, { name }: Entry): Language =>
    languages.after(paths, Array.from(name).reverse().join(""));
  const [matched, unmatched] = test === when ? [taken, spared] : [spared, taken];
  return prover.overlap(
    prover.shape("^/(?:.*/)?$"),
    folders(over, matched),
    languages.not(folders(under, unmatched)),
  );
}

/** The folders for whose entry a condition holds. Unless `isExact`, there may be fewer. */
export function foldersWhere(
  prover: Prover,
  when: Condition,
  entry: Entry,
): { when: Condition; isExact: boolean } {
  const moved = (test: Test): Condition | undefined => {
    if (isStable(test)) return test;
    const isPath = test.kind === "matches" && isFact(test.subject, "path");
    return isPath ? onFolder(prover, test, entry.name) : undefined;
  };
  const parts = conjuncts(forEntry(when, entry));
  const known = parts.filter((part) => testsOf(part).every(moved));
  const folders = prover.simplify(transformCondition(allOf(known), { test: moved }));
  return { when: folders, isExact: known.length === parts.length || isNever(folders) };
}
