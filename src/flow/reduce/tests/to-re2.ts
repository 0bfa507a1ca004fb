import { all, anyOf, constant, not, type Condition, type Test } from "../../condition.js";
import { capture } from "../../text.js";
import { alternatives, END, repeat, sequenceOf } from "../../../regex/build-pattern.js";
import { complement } from "../../../regex/byte-set.js";
import { hasBackreference, patternKey } from "../../../regex/inspect-pattern.js";
import { bytesUsed, isAnyByte, isWildcard, minLength, oneByteOf } from "../../../regex/measure-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import {
  contains,
  isEmptySequence,
  isEnd,
  isNothing,
  isStart,
  itemsOf,
} from "../../../regex/walk-pattern.js";
import { NO_GROUPS, withoutCaptures } from "../../../regex/without-captures.js";
import type { Prover } from "../../prove/prover.js";
import { compareCaptures } from "./compare-captures.js";
import { dropAtomic } from "../../../regex/re2/drop-atomic.js";
import { liftLookaround } from "../../../regex/re2/lift-lookaround.js";
import { fitsRe2 } from "../../../regex/re2/print-re2.js";
import { narrowSets, spellEnd, spellSearch, spellStart } from "../../../regex/re2/spell-out.js";

type Match = Test & { kind: "matches" };

/** Splitting alternatives can multiply the work. */
const MAX_ATTEMPTS = 200;

/**
 * The same test, made of patterns that fit RE2, or undefined when there is no exact form. The groups in `used`
 * stay under `test.binds`, in the last test of an `all`, so that nothing is bound unless the whole holds.
 */
export function inRe2(test: Match, used: ReadonlySet<number>, prover: Prover): Condition | undefined {
  const kept = test.binds === undefined ? NO_GROUPS : used;
  if (kept.size > 0 && contains(withoutCaptures(test.pattern, kept), endsOnEmptyRound)) return undefined;
  if (fitsRe2(test.pattern)) return test;
  return new Translation(test, prover).of(test.pattern, kept);
}

/** PCRE ends a loop with a round that consumes nothing, and RE2 skips that round: `(a*)*` captures differently. */
function endsOnEmptyRound(part: Pattern): boolean {
  if (part.kind !== "repeat" || part.max !== Infinity || minLength(part.body) > 0) return false;
  return contains(
    part.body,
    (inner) =>
      ["group", "alternatives"].includes(inner.kind) || (inner.kind === "repeat" && inner.mode === "lazy"),
  );
}

class Translation {
  #attempts = 0;

  constructor(
    private readonly test: Match,
    private readonly prover: Prover,
  ) {}

  of(original: Pattern, used: ReadonlySet<number>): Condition | undefined {
    if (++this.#attempts > MAX_ATTEMPTS) return undefined;
    const plain = narrowSets(dropAtomic(withoutCaptures(original, used), this.prover.languages));
    const pattern = withoutCaptures(plain, used);
    const keepsCaptures = used.size > 0;
    if (fitsRe2(pattern)) return this.#matching(pattern, keepsCaptures ? this.test.binds : undefined);
    if (hasBackreference(pattern)) return this.#compared(pattern, used);
    if (keepsCaptures) return this.#lifted(pattern, used) ?? this.#spelt(pattern, used);
    return (
      this.#excluded(pattern) ??
      this.#excludedFromLastRun(pattern) ??
      this.#lifted(pattern, used) ??
      this.#perOption(pattern) ??
      this.#spelt(pattern, used) ??
      this.#searched(pattern)
    );
  }

  #matching(pattern: Pattern, binds?: string): Condition {
    if (isNothing(pattern)) return constant(false);
    return isEmptySequence(pattern) && binds === undefined
      ? constant(true)
      : { ...this.test, pattern, binds };
  }

  /** `^(?:(?!x).)*$` says that there is no `x`. */
  #excluded(pattern: Pattern): Condition | undefined {
    const [start, loop, end, ...more] = itemsOf(pattern);
    if (!isStart(start) || !isEnd(end) || more.length > 0) return undefined;
    if (loop?.kind !== "repeat" || loop.min > 0 || loop.max < Infinity) return undefined;
    const [look, step, ...others] = itemsOf(loop.body);
    if (look?.kind !== "look" || look.behind || !look.negated || minLength(look.body) === 0) return undefined;
    const found = isAnyByte(step) && others.length === 0 ? this.of(look.body, NO_GROUPS) : undefined;
    return found && not(found);
  }

  /** `.*\.(?:(?!x).)*$` says that there is no `x` after the last dot. */
  #excludedFromLastRun(pattern: Pattern): Condition | undefined {
    const items = itemsOf(pattern);
    const [gap, separator, loop, end] = items.slice(-4);
    const stop = separator && oneByteOf(separator);
    if (!gap || !isWildcard(gap) || !separator || !stop || !isEnd(end)) return undefined;
    if (loop?.kind !== "repeat" || loop.min > 0 || loop.max < Infinity) return undefined;
    const [look, step, ...others] = itemsOf(loop.body);
    if (look?.kind !== "look" || look.behind || !look.negated || !isAnyByte(step) || others.length > 0)
      return undefined;
    if (minLength(look.body) === 0 || !fitsRe2(look.body) || (bytesUsed(look.body) & stop) !== 0n)
      return undefined;
    const run = repeat({ kind: "set", members: complement(stop) }, 0, Infinity);
    const shape = this.of(sequenceOf(items.slice(0, -2)), NO_GROUPS);
    return shape && all(shape, not(this.#matching(sequenceOf([look.body, run, END]))));
  }

  #lifted(pattern: Pattern, used: ReadonlySet<number>): Condition | undefined {
    const lifted = liftLookaround(pattern, this.prover.languages);
    const check = lifted && this.of(lifted.check, NO_GROUPS);
    const rest = check && this.of(lifted.rest, used);
    return rest && all(lifted.negated ? not(check) : check, rest);
  }

  /** Gives each option that RE2 lacks a test of its own. The others stay together. */
  #perOption(pattern: Pattern): Condition | undefined {
    const items = itemsOf(pattern);
    const at = items.findIndex((item) => item.kind === "alternatives" && !fitsRe2(item));
    const fork = items[at];
    if (fork?.kind !== "alternatives") return undefined;
    const conditions: Condition[] = [];
    const fitting = alternatives(fork.options.filter(fitsRe2));
    for (const option of [fitting, ...fork.options.filter((inner) => !fitsRe2(inner))]) {
      const condition = this.of(sequenceOf(items.with(at, option)), NO_GROUPS);
      if (!condition) return undefined;
      conditions.push(condition);
    }
    return anyOf(conditions);
  }

  #spelt(pattern: Pattern, used: ReadonlySet<number>): Condition | undefined {
    const opened = used.has(0) ? undefined : spellStart(pattern, used.size > 0);
    const spelt = opened ?? spellEnd(pattern, used.has(0));
    return spelt && this.of(spelt, used);
  }

  #searched(pattern: Pattern): Condition | undefined {
    const [direct, opposite] = [spellSearch(pattern, false), spellSearch(pattern, true)];
    const length = (spelt: Pattern | undefined): number => (spelt ? patternKey(spelt).length : Infinity);
    if (opposite && length(opposite) < length(direct)) return not(this.#matching(opposite));
    return direct && this.#matching(direct);
  }

  #compared(original: Pattern, used: ReadonlySet<number>): Condition | undefined {
    const comparison = compareCaptures(original, this.test.subject, this.prover);
    if (!comparison || !fitsRe2(comparison.pattern)) return undefined;
    const { pattern, groups, ignoreCase } = comparison;
    const { binds, span } = this.test;
    const name = `${binds ?? "match"}_twice`;
    return all(
      this.#matching(withoutCaptures(pattern, new Set(groups)), name),
      { kind: "equals", left: capture(name, groups[0]), right: capture(name, groups[1]), ignoreCase, span },
      used.size > 0 ? this.#matching(withoutCaptures(pattern, used), binds) : constant(true),
    );
  }
}
