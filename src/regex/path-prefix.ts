import { ANYTHING, END, literal, sequence, START } from "./build-pattern.js";
import { fromBytes, isValidText } from "./bytes.js";
import { patternKey } from "./inspect-pattern.js";
import { regex } from "./pcre/parse-pattern.js";
import type { Pattern } from "./pattern.js";
import { isEnd, isStart, itemsOf } from "./walk-pattern.js";

/** `below` takes what follows a slash, and `after` whatever follows. */
type Reach = "below" | "after";

const RESTS: Readonly<Record<Reach, Pattern>> = {
  below: regex("(/.*)?"),
  after: { kind: "group", index: 1, body: ANYTHING },
};

const reachOf = (prefix: string): Reach => (prefix.endsWith("/") ? "after" : "below");

/** Matches a path that starts with these whole segments, as `Redirect` does. Group 1 is the rest of it. */
export const pathPrefix = (prefix: string): Pattern =>
  sequence(START, literal(prefix), RESTS[reachOf(prefix)], END);

/** Recognises such a pattern, whoever wrote it. */
export function asPathPrefix(pattern: Pattern): { prefix: string; reach: Reach } | undefined {
  const items = itemsOf(pattern);
  const lead = items[1];
  const rest = items[2];
  if (items.length !== 4 || !isStart(items[0]) || lead?.kind !== "bytes" || !rest || !isEnd(items[3]))
    return undefined;
  const reach = reachOf(lead.bytes);
  const fits = rest === RESTS[reach] || patternKey(rest) === patternKey(RESTS[reach]);
  return fits && isValidText(lead.bytes) ? { prefix: fromBytes(lead.bytes), reach } : undefined;
}
