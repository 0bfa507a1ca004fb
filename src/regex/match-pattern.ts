import { normalise } from "./build-pattern.js";
import { ALL_BYTES, WORD, hasByte } from "./byte-set.js";
import { lowerByte } from "./bytes.js";
import { groupIndexes } from "./inspect-pattern.js";
import { matchesFirstAtStart, minLength } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { isAnchored } from "./resolve-start.js";
import { optionsOf, type PatternOf } from "./walk-pattern.js";

const STEP_BUDGET = 2_000_000;

/** The groups by index, with the whole match first. A group that took no part is empty. */
export function matchPattern(
  pattern: Pattern,
  subjectBytes: string,
): readonly string[] | "no-match" | "gave-up" {
  const normal = normalise(pattern);
  const matcher = new Matcher(subjectBytes);
  const lastStart = isAnchored(normal) || matchesFirstAtStart(normal) ? 0 : subjectBytes.length;
  for (let start = 0; start <= lastStart; start++) {
    const found = matcher.run(normal, start, []);
    if (matcher.gaveUp) return "gave-up";
    if (!found) continue;
    const length = Math.max(0, ...groupIndexes(pattern)) + 1;
    const whole = subjectBytes.slice(start, found.at);
    return Array.from({ length }, (_, index) => (index === 0 ? whole : (found.captures[index] ?? "")));
  }
  return "no-match";
}

type Captures = readonly (string | undefined)[];

/** What remains to be done, as a linked list, so that long subjects use the heap and not the call stack. */
type Task = { readonly then: Task | undefined } & (
  | { readonly kind: "match"; readonly pattern: Pattern }
  | { readonly kind: "items"; readonly items: readonly Pattern[]; readonly from: number }
  | { readonly kind: "options"; readonly options: readonly Pattern[]; readonly from: number }
  | { readonly kind: "close"; readonly index: number; readonly start: number }
  /** `count` rounds are done, the last of them from `start`. */
  | {
      readonly kind: "loop";
      readonly loop: PatternOf<"repeat">;
      readonly count: number;
      readonly start: number;
    }
  /** Goes on from here, and failing that from each place up to `last`. */
  | { readonly kind: "retry"; readonly last: number }
);

interface Thread {
  task: Task | undefined;
  at: number;
  captures: Captures;
}

class Matcher {
  private steps = 0;

  constructor(private readonly subject: string) {}

  get gaveUp(): boolean {
    return this.steps > STEP_BUDGET;
  }

  /** The first match that begins at `at`. */
  run(pattern: Pattern, at: number, captures: Captures): Thread | undefined {
    const waiting: Thread[] = [];
    let thread: Thread | undefined = { task: { kind: "match", pattern, then: undefined }, at, captures };
    while (thread?.task) {
      if (++this.steps > STEP_BUDGET) return undefined;
      const task: Task = thread.task;
      thread.task = task.then;
      if (!this.perform(task, thread, waiting)) thread = waiting.pop();
    }
    return thread;
  }

  /** Moves the thread on, leaving other ways to go in `waiting`. False when the thread fails. */
  private perform(task: Task, thread: Thread, waiting: Thread[]): boolean {
    const { at, captures } = thread;
    const { then } = task;
    switch (task.kind) {
      case "match":
        return this.match(task.pattern, thread, waiting);
      case "items": {
        const { items, from } = task;
        const item = items[from];
        if (from + 1 < items.length) thread.task = { kind: "items", items, from: from + 1, then };
        return !item || this.match(item, thread, waiting);
      }
      case "options": {
        const { options, from } = task;
        const option = options[from];
        if (!option) return false;
        waiting.push({ task: { kind: "options", options, from: from + 1, then }, at, captures });
        return this.match(option, thread, waiting);
      }
      case "close": {
        const changed = [...captures];
        changed[task.index] = this.subject.slice(task.start, at);
        thread.captures = changed;
        return true;
      }
      case "loop": {
        const { loop, count, start } = task;
        // PCRE ends an unbounded loop after a round that consumed nothing.
        if (count >= loop.max || (count >= loop.min && loop.max === Infinity && start === at)) return true;
        const next: Task = { kind: "loop", loop, count: count + 1, start: at, then };
        const again: Task = { kind: "match", pattern: loop.body, then: next };
        const stopsFirst = count >= loop.min && loop.mode === "lazy";
        if (count >= loop.min) waiting.push({ task: stopsFirst ? again : then, at, captures });
        if (!stopsFirst) thread.task = again;
        return true;
      }
      case "retry":
        if (at !== task.last) waiting.push({ task, at: at + Math.sign(task.last - at), captures });
        return true;
    }
  }

  private match(pattern: Pattern, thread: Thread, waiting: Thread[]): boolean {
    const { at, task: then } = thread;
    switch (pattern.kind) {
      case "bytes":
      case "backreference":
        return this.consume(pattern, thread, false);
      case "case":
        return this.consume(pattern.body, thread, true);
      case "set":
        return hasByte(pattern.members, this.subject.charCodeAt(thread.at++));
      case "anchor":
        return this.holds(pattern.at, at);
      case "sequence":
        thread.task = { kind: "items", items: pattern.items, from: 0, then };
        return true;
      case "alternatives":
        thread.task = { kind: "options", options: pattern.options, from: 0, then };
        return true;
      case "group":
        thread.task = { kind: "close", index: pattern.index, start: at, then };
        return this.match(pattern.body, thread, waiting);
      case "atomic":
        return this.commit(pattern.body, thread);
      case "look":
        return this.look(pattern, thread);
      case "repeat":
        if (pattern.mode === "possessive") return this.commit({ ...pattern, mode: "greedy" }, thread);
        if (pattern.body.kind === "set") return this.repeatSet(pattern, pattern.body.members, thread);
        thread.task = { kind: "loop", loop: pattern, count: 0, start: -1, then };
        return true;
    }
  }

  private consume(pattern: Pattern, thread: Thread, ignoreCase: boolean): boolean {
    const bytes =
      pattern.kind === "backreference"
        ? thread.captures[pattern.index]
        : pattern.kind === "bytes"
          ? pattern.bytes
          : undefined;
    if (bytes === undefined) return false;
    const { at } = thread;
    thread.at += bytes.length;
    if (!ignoreCase) return this.subject.startsWith(bytes, at);
    for (let offset = 0; offset < bytes.length; offset++) {
      if (lowerByte(bytes.charCodeAt(offset)) !== lowerByte(this.subject.charCodeAt(at + offset)))
        return false;
    }
    return true;
  }

  private holds(anchor: PatternOf<"anchor">["at"], at: number): boolean {
    if (anchor === "start") return at === 0;
    if (anchor === "end") return at === this.subject.length;
    const isEdge =
      hasByte(WORD, this.subject.charCodeAt(at - 1)) !== hasByte(WORD, this.subject.charCodeAt(at));
    return isEdge === (anchor === "word-edge");
  }

  private commit(pattern: Pattern, thread: Thread): boolean {
    const found = this.run(pattern, thread.at, thread.captures);
    if (!found) return false;
    thread.at = found.at;
    thread.captures = found.captures;
    return true;
  }

  private look({ body, behind, negated }: PatternOf<"look">, thread: Thread): boolean {
    for (const option of optionsOf(body)) {
      const from = behind ? thread.at - minLength(option) : thread.at;
      const found = from >= 0 && this.run(option, from, thread.captures);
      if (!found) continue;
      thread.captures = found.captures;
      return !negated;
    }
    return negated;
  }

  private repeatSet({ min, max, mode }: PatternOf<"repeat">, members: bigint, thread: Thread): boolean {
    const limit = Math.min(this.subject.length, thread.at + max);
    let longest = limit;
    if (members !== ALL_BYTES) {
      longest = thread.at;
      while (longest < limit && hasByte(members, this.subject.charCodeAt(longest))) longest++;
      this.steps += longest - thread.at;
    }
    const shortest = thread.at + min;
    thread.at = mode === "lazy" ? shortest : longest;
    thread.task = { kind: "retry", last: mode === "lazy" ? longest : shortest, then: thread.task };
    return longest >= shortest;
  }
}
