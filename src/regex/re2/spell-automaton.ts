import {
  ANYTHING,
  EMPTY,
  END,
  NOTHING,
  alternatives,
  literalBytes,
  repeat,
  sequence,
} from "../build-pattern.js";
import { highestByte } from "../byte-set.js";
import type { Pattern } from "../pattern.js";
import { isNothing } from "../walk-pattern.js";
import type { Automaton } from "./automaton.js";
import { splitsCharacters } from "./rune-ranges.js";

/** `size` counts sets, without walking a tree that may have grown exponentially. */
interface Edge {
  readonly pattern: Pattern;
  readonly size: number;
}

const MAX_SIZE = 600;
const DONE = -1;

/**
 * A plain pattern that matches at the start of just the subjects that the automaton accepts. It stops as soon
 * as the answer is certain, unless it must consume the `whole` subject. Undefined when it would be too long, or
 * would take a character apart.
 */
export function spellAutomaton({ classes, states }: Automaton, whole = false): Pattern | undefined {
  const isSettled = (state: number): boolean => states[state]?.next.every((next) => next === state) ?? false;
  const rows = new Map<number, Map<number, Edge>>();
  for (const [state, { accepts, next }] of states.entries()) {
    const row = new Map<number, Edge>();
    rows.set(state, row);
    if (accepts) row.set(DONE, { pattern: isSettled(state) ? (whole ? ANYTHING : EMPTY) : END, size: 1 });
    if (isSettled(state)) continue;
    for (const target of new Set(next)) {
      const members = classes.reduce((all, bytes, at) => (next[at] === target ? all | bytes : all), 0n);
      if (splitsCharacters(members)) return undefined;
      row.set(target, { pattern: oneOf(members), size: 1 });
    }
  }

  const order = (): number[] => {
    const cost = (state: number): number =>
      [...rows].filter(([from, row]) => from !== state && row.has(state)).length *
      [...(rows.get(state) ?? [])].reduce((sum, [, { size }]) => sum + size, 0);
    const costs = [...rows.keys()].filter(Boolean).map((state) => ({ state, cost: cost(state) }));
    return costs
      .sort((left, right) => left.cost - right.cost || right.state - left.state)
      .map((c) => c.state);
  };
  // A state with no way on but out goes first, so that a list of words comes out as a tree.
  const isLeaf = (state: number): boolean =>
    [...(rows.get(state)?.keys() ?? [])].every((target) => target === DONE || target === state);

  while (rows.size > 1) {
    const candidates = order();
    const state = candidates.find(isLeaf) ?? candidates[0] ?? 0;
    const exits = exitsOf(rows.get(state), state);
    rows.delete(state);
    for (const row of rows.values()) {
      const entry = row.get(state);
      if (!entry) continue;
      row.delete(state);
      for (const [target, exit] of exits) {
        const known = row.get(target);
        const size = entry.size + exit.size + (known?.size ?? 0);
        if (size > MAX_SIZE) return undefined;
        const way = sequence(entry.pattern, exit.pattern);
        row.set(target, { pattern: known ? alternatives([known.pattern, way]) : way, size });
      }
    }
  }
  return exitsOf(rows.get(0), 0).find(([, { pattern }]) => !isNothing(pattern))?.[1].pattern ?? NOTHING;
}

/** The edges that leave a state, each after any number of rounds of the state's own loop. */
function exitsOf(row: ReadonlyMap<number, Edge> | undefined, state: number): [number, Edge][] {
  const loop = row?.get(state);
  const rounds = loop ? repeat(loop.pattern, 0, Infinity) : EMPTY;
  return [...(row ?? [])]
    .filter(([target]) => target !== state)
    .map(([target, { pattern, size }]) => [
      target,
      { pattern: sequence(rounds, pattern), size: size + (loop?.size ?? 0) },
    ]);
}

const oneOf = (members: bigint): Pattern =>
  (members & (members - 1n)) === 0n
    ? literalBytes(String.fromCharCode(highestByte(members)))
    : { kind: "set", members };
