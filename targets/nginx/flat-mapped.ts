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
