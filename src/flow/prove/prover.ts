import {
  all,
  allOf,
  conjuncts,
  constant,
  disjuncts,
  anyOf,
  not,
  type Condition,
  type DiskTest,
  type Test,
} from "../condition.js";
import { asMatch } from "../fold.js";
import { bindsCaptures, conditionReads, isCapture } from "../inspect.js";
import { conditionKey, textKey } from "../keys.js";
import { isFact, type Text } from "../text.js";
import { forSegment } from "../../regex/for-segment.js";
import { patternKey } from "../../regex/inspect-pattern.js";
import { Languages, type Language } from "../../regex/languages/languages.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import { pathsClash, picksPaths, withoutLonePath } from "./plain-paths.js";

/** What is known about a request: the strings that a text may hold, and the outcome of other tests. */
export interface Knowledge {
  readonly values: ReadonlyMap<string, Language>;
  readonly outcomes: ReadonlyMap<string, boolean>;
}

export const NO_KNOWLEDGE: Knowledge = { values: new Map(), outcomes: new Map() };

export const knowingPaths = (paths: Language): Knowledge => ({
  values: new Map([["path", paths]]),
  outcomes: new Map(),
});

/** What a text can hold in any request, by its `textKey`. */
const DOMAINS: Readonly<Record<string, string>> = {
  file: "^/",
  diskFile: "^/",
  documentRoot: "^/.*[^/]$",
  fileName: "^[^/]*$",
  pathInfo: "^(?:/|$)",
  scheme: "^https?$",
  hostName: "^[^/\\s]+$",
  'requestHeader:"host"': "^[^/\\s]*$",
  port: "^\\d+$",
  lookup: "^1?$",
  redirectStatus: "^(?:\\d\\d\\d)?$",
};

/** What else is settled once one test of a file has this outcome. */
const IMPLIED: Partial<Record<`${DiskTest} ${boolean}`, readonly [DiskTest, boolean][]>> = {
  "file true": [
    ["folder", false],
    ["exists", true],
  ],
  "folder true": [
    ["file", false],
    ["exists", true],
  ],
  "exists false": [
    ["file", false],
    ["folder", false],
  ],
};

const BRANCH_BUDGET = 300;
/** Pruning a longer list costs more than it is likely to save. */
const LONGEST_PRUNED = 40;

const isSameList = (a: Condition, b: Condition): boolean =>
  a.kind === b.kind &&
  "of" in a &&
  "of" in b &&
  a.of.length === b.of.length &&
  a.of.every((inner, at) => inner === b.of[at]);

function copyOf<Value>(map: ReadonlyMap<string, Value>): Map<string, Value> {
  const copy = new Map<string, Value>();
  if (map.size > 0) map.forEach((value, key) => copy.set(key, value));
  return copy;
}

/** Answers questions about conditions. When it cannot prove a thing impossible, it says that it may happen. */
export class Prover {
  readonly languages = new Languages();
  readonly #shapes = new Map<string, Language>();
  readonly #namingPaths = new Map<string, Language>();
  readonly #simplified = new Map<Condition, Condition>();
  readonly #paths = this.languages.and(this.shape("^/"), this.languages.not(this.shape("//")));

  /** The strings in which one of our own regexes finds a match. */
  shape(source: string): Language {
    let language = this.#shapes.get(source);
    if (language === undefined) {
      language = this.languages.matching(regex(source)).over;
      this.#shapes.set(source, language);
    }
    return language;
  }

  overlap(...languages: readonly Language[]): boolean {
    return !this.languages.isEmpty(this.languages.and(...languages));
  }

  valuesOf(subject: Text, known: Knowledge = NO_KNOWLEDGE): Language {
    return this.#valuesAt(textKey(subject), known);
  }

  canHold(condition: Condition, known: Knowledge = NO_KNOWLEDGE): boolean {
    if (condition.kind === "all" && pathsClash(condition)) return false;
    return this.#search(known === NO_KNOWLEDGE ? withoutLonePath(condition) : condition, known, {
      left: BRANCH_BUDGET,
    });
  }

  #search(condition: Condition, before: Knowledge, budget: { left: number }): boolean {
    if (--budget.left < 0) return true;
    const now = this.assume(condition, before);
    if (!now) return false;
    const choices = conjuncts(condition).filter((inner) => inner.kind === "any");
    if (choices.length === 0) return true;
    const [first, ...rest] = choices.sort((a, b) => a.of.length - b.of.length);
    return disjuncts(first ?? condition).some((option) =>
      this.#search(allOf([option, ...rest]), now, budget),
    );
  }

  /** Gives `canHold(all(context, condition))` for many conditions, working the context out once. */
  given(context: Condition): (condition: Condition) => boolean {
    const known = this.assume(context);
    const choices = allOf(conjuncts(context).filter(({ kind }) => kind === "any"));
    return (condition) => known !== undefined && this.canHold(all(choices, condition), known);
  }

  implies(premise: Condition, conclusion: Condition, known: Knowledge = NO_KNOWLEDGE): boolean {
    return !this.canHold(all(premise, not(conclusion)), known);
  }

  /** Adds what the condition's plain tests say, passing over its alternatives. Undefined on a contradiction. */
  assume(condition: Condition, known: Knowledge = NO_KNOWLEDGE): Knowledge | undefined {
    const values = copyOf(known.values);
    const outcomes = copyOf(known.outcomes);
    const now = { values, outcomes };
    const narrowed: string[] = [];
    const narrow = (key: string, language: Language): void => {
      values.set(key, this.languages.and(this.#valuesAt(key, now), language));
      if (!narrowed.includes(key)) narrowed.push(key);
    };
    const settle = (key: string, holds: boolean): boolean => {
      if (outcomes.get(key) === !holds) return false;
      outcomes.set(key, holds);
      return true;
    };
    for (const inner of conjuncts(condition)) {
      if (inner.kind === "constant") return undefined;
      if (inner.kind === "all" || inner.kind === "any") continue;
      const holds = inner.kind !== "not";
      const test = holds ? inner : inner.test;
      // A capture's name is reused from step to step, so nothing can be remembered about it.
      if (conditionReads(test, isCapture)) continue;
      if (test.kind === "onDisk") {
        const file = textKey(test.filePath);
        if (!settle(`${test.test}?${file}`, holds)) return undefined;
        const implied = IMPLIED[`${test.test} ${holds}`] ?? [];
        if (!implied.every(([other, outcome]) => settle(`${other}?${file}`, outcome))) return undefined;
        continue;
      }
      const match = asMatch(test);
      if (!match) {
        if (!settle(conditionKey(test), holds)) return undefined;
        continue;
      }
      const { over, under } = this.languages.matching(match.pattern);
      // Exact languages show a contradiction by themselves.
      if (over !== under && !settle(conditionKey(test), holds)) return undefined;
      narrow(textKey(match.subject), holds ? over : this.languages.not(under));
      if (isFact(match.subject, "fileName")) narrow("path", this.#pathsNaming(match, holds));
    }
    for (const key of narrowed) if (this.languages.isEmpty(this.#valuesAt(key, now))) return undefined;
    return now;
  }

  /** The same condition, without the tests that the rest of it, or what is known, already decides. */
  simplify(condition: Condition, known: Knowledge = NO_KNOWLEDGE): Condition {
    if (known !== NO_KNOWLEDGE) return this.#simplify(condition, known);
    if (picksPaths(condition)) return condition;
    let simple = this.#simplified.get(condition);
    if (!simple) {
      simple = this.#simplify(condition, known);
      // Keeping the object lets the next pass find this answer.
      if (isSameList(simple, condition)) simple = condition;
      this.#simplified.set(condition, simple);
    }
    return simple;
  }

  #simplify(condition: Condition, known: Knowledge): Condition {
    if (condition.kind === "constant") return condition;
    if (condition.kind === "any") {
      if (condition.of.length > LONGEST_PRUNED) return condition;
      const keys = new Set<string>();
      const isNew = (option: Condition): boolean => keys.size < keys.add(conditionKey(option)).size;
      return anyOf(condition.of.map((option) => this.simplify(option, known)).filter(isNew));
    }
    if (!this.canHold(condition, known)) return constant(false);
    const kept = [...conjuncts(condition)];
    if (kept.length > LONGEST_PRUNED) return condition;
    for (const [index, inner] of kept.entries()) {
      const others = allOf(kept.toSpliced(index, 1));
      if (!bindsCaptures(inner) && this.implies(others, inner, known)) kept[index] = constant(true);
      else if (inner.kind === "any") kept[index] = this.simplify(inner, this.assume(others, known) ?? known);
    }
    return allOf(kept);
  }

  #valuesAt(key: string, known: Knowledge): Language {
    const narrowed = known.values.get(key);
    if (narrowed !== undefined) return narrowed;
    if (key === "path") return this.#paths;
    const domain = DOMAINS[key];
    return domain === undefined ? this.languages.everything : this.shape(domain);
  }

  /** Whichever segment names the file, it is one of the path's. */
  #pathsNaming(match: Test & { kind: "matches" }, holds: boolean): Language {
    const key = `${String(holds)} ${patternKey(match.pattern)}`;
    let paths = this.#namingPaths.get(key);
    if (!paths) this.#namingPaths.set(key, (paths = this.#findPathsNaming(match, holds)));
    return paths;
  }

  #findPathsNaming({ pattern }: Test & { kind: "matches" }, holds: boolean): Language {
    const { languages } = this;
    if (holds) return languages.matching(forSegment(pattern, "any")).over;
    const name = languages.and(this.shape("^[^/]*$"), languages.not(languages.matching(pattern).under));
    return languages.concat(this.shape("/$"), name, this.shape("^(?:/|$)"));
  }
}

/** A prover's budget is meant for one site of ordinary size, and what it has worked out often serves the next. */
const HOSTS_FOR_A_PROVER = 100;

/** Gives the prover for each of many hosts in turn. */
export function proversForHosts(): () => Prover {
  let prover = new Prover();
  let count = 0;
  return () => (++count % HOSTS_FOR_A_PROVER === 0 ? (prover = new Prover()) : prover);
}
