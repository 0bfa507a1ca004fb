/** Enough for what a config repeats, and too few to fill a long-running process. */
const MOST_KEPT = 500;

/** Remembers the answers of a pure function whose results nobody changes. */
export function remembering<Result>(find: (key: string) => Result): (key: string) => Result {
  const known = new Map<string, Result>();
  return (key) => {
    let result = known.get(key);
    if (result !== undefined) return result;
    result = find(key);
    if (known.size >= MOST_KEPT) known.clear();
    known.set(key, result);
    return result;
  };
}
