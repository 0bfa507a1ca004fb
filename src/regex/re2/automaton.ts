import { ALL_BYTES, WORD, bitOf, foldCase, hasByte, highestByte } from "../byte-set.js";
import type { Pattern } from "../pattern.js";
import { contains, literalOf, partsOfKind, type PatternOf } from "../walk-pattern.js";

/** A minimal deterministic automaton. State 0 is the first. */
export interface Automaton {
  /** Sets of bytes that no state tells apart. */
  readonly classes: readonly bigint[];
  /** `next` has a state for each class. */
  readonly states: readonly { readonly accepts: boolean; readonly next: readonly number[] }[];
}

type Node =
  | { readonly kind: "found" }
  | { readonly kind: "byte"; readonly members: bigint; readonly next: number }
  | { readonly kind: "fork"; readonly options: number[] }
  | { readonly kind: "anchor"; readonly at: PatternOf<"anchor">["at"]; readonly next: number }
  | { readonly kind: "ahead"; readonly body: number; readonly negated: boolean; readonly next: number }
  /** `end` is the node at which its body has matched. */
  | { readonly kind: "behind"; readonly end: number; readonly negated: boolean; readonly next: number };

/** Alternatives, each a list of nodes that must all match from here on. A negative node must not. */
type Goal = readonly (readonly number[])[];

interface State {
  readonly goal: Goal;
  readonly previous: "start" | "word" | "other";
  /** The nodes that the bodies of lookbehinds have reached. */
  readonly trail: readonly number[];
}

const MET: Goal = [[]];
const MAX_NODES = 400;
const MAX_STATES = 400;
const MAX_WORK = 300_000;

class TooComplex extends Error {}

/**
 * Accepts the subjects at whose start a normalised pattern matches. Undefined for backreferences, atomic
 * forms, lookarounds within a lookbehind, and patterns that are too large.
 */
export function automatonOf(pattern: Pattern): Automaton | undefined {
  const isIrregular = (part: Pattern): boolean =>
    part.kind === "backreference" ||
    part.kind === "atomic" ||
    (part.kind === "repeat" && part.mode === "possessive") ||
    (part.kind === "look" && part.behind && partsOfKind(part.body, "look").length > 0);
  if (contains(pattern, isIrregular)) return undefined;
  try {
    return minimise(new Builder().build(pattern));
  } catch (error) {
    if (error instanceof TooComplex) return undefined;
    throw error;
  }
}

class Builder {
  /** Node 0 is never used, because it has no negative. */
  readonly #nodes: Node[] = [{ kind: "found" }];
  readonly #lookbehinds: number[] = [];
  #work = 0;

  build(pattern: Pattern): Automaton {
    const first = this.#compile(pattern, this.#add({ kind: "found" }));
    const readsWords = this.#nodes.some((node) => node.kind === "anchor" && node.at.endsWith("edge"));
    let classes = readsWords ? [WORD, ALL_BYTES ^ WORD] : [ALL_BYTES];
    for (const node of this.#nodes) {
      if (node.kind !== "byte") continue;
      classes = classes.flatMap((bytes) => [bytes & node.members, bytes & ~node.members]).filter(Boolean);
    }

    const found: State[] = [{ goal: [[first]], previous: "start", trail: [] }];
    const numbers = new Map<string, number>();
    const states: Automaton["states"][number][] = [];
    for (const state of found) {
      if (found.length > MAX_STATES) throw new TooComplex();
      const next = classes.map(highestByte).map((byte) => {
        const previous = readsWords && hasByte(WORD, byte) ? "word" : "other";
        const after: State = { ...this.#step(state, byte), previous };
        const key = JSON.stringify(after);
        const number = numbers.get(key) ?? found.push(after) - 1;
        numbers.set(key, number);
        return number;
      });
      states.push({ accepts: this.#step(state, undefined).goal.length > 0, next });
    }
    return { classes, states };
  }

  #add(node: Node): number {
    if (this.#nodes.length > MAX_NODES) throw new TooComplex();
    return this.#nodes.push(node) - 1;
  }

  #compile(part: Pattern, next: number): number {
    const text = literalOf(part);
    if (text) {
      return Array.from(text.bytes, (byte) => bitOf(byte.charCodeAt(0))).reduceRight(
        (rest, bit) =>
          this.#add({ kind: "byte", members: text.ignoreCase ? foldCase(bit) : bit, next: rest }),
        next,
      );
    }
    switch (part.kind) {
      case "set":
        return this.#add({ kind: "byte", members: part.members, next });
      case "anchor":
        return this.#add({ kind: "anchor", at: part.at, next });
      case "sequence":
        return part.items.reduceRight((rest, item) => this.#compile(item, rest), next);
      case "alternatives":
        return this.#add({
          kind: "fork",
          options: part.options.map((option) => this.#compile(option, next)),
        });
      case "group":
        return this.#compile(part.body, next);
      case "repeat":
        return this.#compileLoop(part, next);
      case "look": {
        const { negated } = part;
        const end = this.#add({ kind: "found" });
        const body = this.#compile(part.body, end);
        if (!part.behind) return this.#add({ kind: "ahead", body, negated, next });
        this.#lookbehinds.push(body);
        return this.#add({ kind: "behind", end, negated, next });
      }
      default:
        throw new TooComplex();
    }
  }

  #compileLoop({ body, min, max }: PatternOf<"repeat">, next: number): number {
    let first = next;
    if (max === Infinity) {
      const options = [next];
      first = this.#add({ kind: "fork", options });
      options.push(this.#compile(body, first));
    }
    for (let round = min; max !== Infinity && round < max; round++) {
      first = this.#add({ kind: "fork", options: [next, this.#compile(body, first)] });
    }
    for (let round = 0; round < min; round++) first = this.#compile(body, first);
    return first;
  }

  /** Reads one byte, or the end of the subject. */
  #step({ goal, previous, trail }: State, byte: number | undefined): Omit<State, "previous"> {
    const isEdge = (previous === "word") !== (byte !== undefined && hasByte(WORD, byte));
    const holds = {
      start: previous === "start",
      end: byte === undefined,
      "word-edge": isEdge,
      "not-word-edge": !isEdge,
    };
    const takes = (members: bigint): boolean => byte !== undefined && hasByte(members, byte);

    const reached = new Set([...this.#lookbehinds, ...trail]);
    const moved = new Set<number>();
    for (const id of reached) {
      const node = this.#nodes[id];
      if (node?.kind === "fork") for (const option of node.options) reached.add(option);
      if (node?.kind === "anchor" && holds[node.at]) reached.add(node.next);
      if (node?.kind === "byte" && takes(node.members)) moved.add(node.next);
    }

    /** `path` stops a loop whose body has consumed nothing. */
    const advance = (id: number, path: readonly number[]): Goal => {
      this.#spend(1);
      if (id < 0) return this.#negate(advance(-id, path));
      const node = this.#nodes[id];
      if (!node || path.includes(id)) return [];
      switch (node.kind) {
        case "found":
          return MET;
        case "byte":
          return takes(node.members) ? [[node.next]] : [];
        case "fork":
          return node.options.flatMap((option) => advance(option, [...path, id]));
        case "anchor":
          return holds[node.at] ? advance(node.next, path) : [];
        case "ahead":
          return this.#both(advance(node.negated ? -node.body : node.body, []), advance(node.next, path));
        case "behind":
          return reached.has(node.end) === node.negated ? [] : advance(node.next, path);
      }
    };
    const options = goal.flatMap((ids) => ids.reduce((all, id) => this.#both(all, advance(id, [])), MET));
    return { goal: this.#tidy(options), trail: [...moved].sort((left, right) => left - right) };
  }

  #spend(work: number): void {
    this.#work += work;
    if (this.#work > MAX_WORK) throw new TooComplex();
  }

  #both(left: Goal, right: Goal): Goal {
    this.#spend(left.length * right.length);
    return this.#tidy(left.flatMap((first) => right.map((second) => [...first, ...second])));
  }

  #negate(goal: Goal): Goal {
    const broken = goal.map((ids) => ids.map((id) => [-id]));
    return broken.reduce<Goal>((all, options) => this.#both(all, options), MET);
  }

  /** Sorted, and without alternatives that contradict themselves or ask more than another. */
  #tidy(goal: Goal): Goal {
    this.#spend((goal.length * goal.length) >> 3);
    const options = goal
      .filter((ids) => !ids.some((id) => ids.includes(-id)))
      .map((ids) => [...new Set(ids)].sort((left, right) => left - right))
      .sort((left, right) => left.length - right.length || (left.join() < right.join() ? -1 : 1));
    return options.filter(
      (ids, at) => !options.slice(0, at).some((other) => other.every((id) => ids.includes(id))),
    );
  }
}

function minimise({ classes, states }: Automaton): Automaton {
  let blocks = states.map(() => 0);
  for (let count = 0; ;) {
    const numbers = new Map<string, number>();
    const before = blocks;
    blocks = states.map(({ accepts, next }) => {
      const key = [accepts, ...next.map((state) => before[state])].join();
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key) ?? 0;
    });
    if (numbers.size === count) break;
    count = numbers.size;
  }
  return {
    classes,
    states: states
      .filter((_, state) => blocks.indexOf(blocks[state] ?? 0) === state)
      .map(({ accepts, next }) => ({ accepts, next: next.map((state) => blocks[state] ?? 0) })),
  };
}
