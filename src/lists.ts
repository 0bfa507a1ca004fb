/* A config can have 100,000 rules, and these keep the many small lists of each one cheap. */

/** A list that grew by `push` has room for 16 more items. The copy has none. */
export const compact = <Item>(items: readonly Item[]): Item[] => items.slice();

/** As `items.flatMap(expand)`, which takes V8 some ten times as long. */
export function flatMapped<Item, Result>(
  items: readonly Item[],
  expand: (item: Item, at: number) => readonly Result[],
): Result[] {
  const results: Result[] = [];
  let at = 0;
  for (const item of items) for (const result of expand(item, at++)) results.push(result);
  return results;
}

/** The same list if no item changes, so that what is left alone stays the same object. */
export function changeItems<Item, With = undefined>(
  items: readonly Item[],
  change: (item: Item, context: With) => Item,
  context?: With,
): readonly Item[] {
  let changed: Item[] | undefined;
  let at = 0;
  for (const item of items) {
    const next = change(item, context as With);
    if (next !== item) (changed ??= items.slice())[at] = next;
    at++;
  }
  return changed ?? items;
}

/** The place in a sorted list of the first item that is at least this, or the list's length. */
export function firstNotBelow<Item extends string | number>(sorted: readonly Item[], wanted: Item): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] ?? wanted) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
