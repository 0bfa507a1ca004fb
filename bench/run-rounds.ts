import type { Trial } from "./scenario.js";

export interface Timing {
  readonly seconds: number;
  readonly rounds: number;
}

export interface Figures {
  readonly name: string;
  readonly baseline?: string | undefined;
  /** One for each round. */
  readonly rates: number[];
}

/** Long enough for Apache to fork a process for each connection. */
const WARM_UP_SECONDS = 3;

/** The trials take turns, and each round starts with another, so that noise falls on all alike. */
export async function runRounds(trials: Trial[], { seconds, rounds }: Timing): Promise<Figures[]> {
  for (const trial of trials) await trial.measure(Math.min(seconds, WARM_UP_SECONDS));
  const runs = trials.map((trial) => ({ trial, rates: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    const first = round % runs.length;
    for (const { trial, rates } of [...runs.slice(first), ...runs.slice(0, first)]) {
      rates.push(await trial.measure(seconds));
    }
    const latest = runs.map(({ trial, rates }) => `${trial.name} ${Math.round(rates[round])}`);
    console.error(`  round ${round + 1}: ${latest.join("; ")}`);
  }
  return runs.map(({ trial, rates }) => ({ name: trial.name, baseline: trial.baseline, rates }));
}
