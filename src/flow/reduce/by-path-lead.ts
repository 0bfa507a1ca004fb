import type { Condition } from "../condition.js";
import { sharedStart } from "../../regex/inspect-pattern.js";
import { pathLead } from "../prove/plain-paths.js";

/** Entries that hold only for paths that start so, in one case or another. `lead` has no sign but `/._~-`. */
export interface Branch<Item> {
  readonly lead: string;
  readonly entries: readonly (Item | Branch<Item>)[];
}

/** A shorter list reads better as it is. */
const LONG_LIST = 100;
const LEAST_IN_BRANCH = 8;

interface Led<Item> {
  readonly item: Item;
  readonly lead: string;
}

function branchesOf<Item>(run: readonly Led<Item>[], depth: number): (Item | Branch<Item>)[] {
  const bySign = new Map<string, Led<Item>[]>();
  for (const entry of run) {
    const sign = entry.lead.charAt(depth);
    if (!bySign.get(sign)?.push(entry)) bySign.set(sign, [entry]);
  }
  return [...bySign.values()].flatMap((members): (Item | Branch<Item>)[] => {
    if (members.length < LEAST_IN_BRANCH) return members.map(({ item }) => item);
    const lead = members.map((member) => member.lead).reduce(sharedStart);
    return [{ lead, entries: arrange(members, lead.length) }];
  });
}

/** An entry whose lead ends here may share a path with any other, so none moves past it. */
function arrange<Item>(entries: readonly Led<Item>[], depth: number): (Item | Branch<Item>)[] {
  const pieces: (Item | Branch<Item>)[][] = [];
  let run: Led<Item>[] = [];
  for (const entry of entries) {
    if (entry.lead.length > depth) run.push(entry);
    else {
      pieces.push(branchesOf(run, depth), [entry.item]);
      run = [];
    }
  }
  return [...pieces, branchesOf(run, depth)].flat();
}

/**
 * Sorts a long list into a tree by how the path must start, so that a request meets few entries that are for other
 * paths. Entries that can hold for the same path stay in their order.
 */
export function byPathLead<Item>(
  items: readonly Item[],
  whenOf: (item: Item) => Condition,
): readonly (Item | Branch<Item>)[] {
  if (items.length < LONG_LIST) return items;
  const led = items.map((item) => ({ item, lead: /^\/[\w/.~-]*/.exec(pathLead(whenOf(item)))?.[0] ?? "" }));
  return arrange(led, 1);
}
