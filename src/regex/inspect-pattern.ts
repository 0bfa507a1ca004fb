import { normalise } from "./build-pattern.js";
import { setKey } from "./byte-set.js";
import { fromBytes, hasLetter, isValidText, validStart } from "./bytes.js";
import { isWildcard } from "./measure-pattern.js";
import type { Pattern } from "./pattern.js";
import { contains, isEnd, isStart, itemsOf, literalOf, partsOfKind } from "./walk-pattern.js";

/** In the order in which the groups open. */
export function groupIndexes(pattern: Pattern): number[] {
  return partsOfKind(pattern, "group").map(({ index }) => index);
}

/** What a group matches, ignoring case if the group does. */
export function groupBody(pattern: Pattern, index: number): Pattern | undefined {
  return partsOfKind(normalise(pattern), "group").find((group) => group.index === index)?.body;
}

export function hasBackreference(pattern: Pattern): boolean {
  return contains(pattern, ({ kind }) => kind === "backreference");
}

/** Text that every subject with a match starts with, in this very case. */
export function fixedPrefix(pattern: Pattern): string {
  const lead = leadOf(normalise(pattern), { anchored: false, bytes: "", open: true });
  return lead.anchored ? fromBytes(validStart(lead.bytes)) : "";
}

/** Bytes that every subject with a match starts with, both taken in lower case. Quick rather than complete. */
export function foldedLead(pattern: Pattern): string {
  const items = itemsOf(pattern);
  if (!isStart(items[0])) return "";
  let lead = "";
  for (let at = 1, next = literalOf(items[1]); next; next = literalOf(items[++at])) lead += next.bytes;
  return lead.toLowerCase();
}

/** Splits a normalised pattern that starts with `^` and text, all of it of one case or all of any. */
export function splitLead(
  pattern: Pattern,
): { bytes: string; ignoreCase: boolean; rest: Pattern[] } | undefined {
  const items = itemsOf(pattern);
  const first = isStart(items[0]) ? literalOf(items[1]) : undefined;
  if (!first) return undefined;
  const second = hasLetter(first.bytes) ? undefined : literalOf(items[2]);
  return second
    ? { bytes: first.bytes + second.bytes, ignoreCase: second.ignoreCase, rest: items.slice(3) }
    : { bytes: first.bytes, ignoreCase: first.ignoreCase, rest: items.slice(2) };
}

interface Lead {
  readonly anchored: boolean;
  readonly bytes: string;
  /** All that has matched so far is in `bytes`, so more may be added. */
  readonly open: boolean;
}

function leadOf(pattern: Pattern, lead: Lead): Lead {
  if (!lead.open) return lead;
  switch (pattern.kind) {
    case "anchor":
      return isStart(pattern) && lead.bytes === "" ? { ...lead, anchored: true } : lead;
    case "look":
      return lead;
    case "bytes":
      return { anchored: lead.anchored, bytes: lead.bytes + pattern.bytes, open: true };
    case "case": {
      const beforeLetters =
        pattern.body.kind === "bytes" ? pattern.body.bytes.replace(/[A-Za-z].*/s, "") : "";
      return { ...lead, bytes: lead.bytes + beforeLetters, open: false };
    }
    case "sequence":
      return pattern.items.reduce((before, item) => leadOf(item, before), lead);
    case "alternatives": {
      const leads = pattern.options.map((option) => leadOf(option, lead));
      const bytes = leads.reduce((shared, next) => sharedStart(shared, next.bytes), leads[0]?.bytes ?? "");
      return { anchored: leads.every(({ anchored }) => anchored), bytes, open: false };
    }
    case "group":
    case "atomic":
      return leadOf(pattern.body, lead);
    case "repeat":
      return { ...(pattern.min > 0 ? leadOf(pattern.body, lead) : lead), open: false };
    default:
      return { ...lead, open: false };
  }
}

export function sharedStart(left: string, right: string): string {
  let length = 0;
  while (length < left.length && left[length] === right[length]) length++;
  return left.slice(0, length);
}

/** Patterns never change, so remembering their keys cannot be observed. */
const keys = new WeakMap<Pattern, string>();

/** Equal for patterns of the same structure, however their sets are spelt and their groups named. */
export function patternKey(pattern: Pattern): string {
  let key = keys.get(pattern);
  if (key !== undefined) return key;
  key = keyOf(pattern);
  // Each entry of a weak map slows the collection of garbage, so only costly keys get one.
  if (key.length > 300) keys.set(pattern, key);
  return key;
}

function keyOf(pattern: Pattern): string {
  switch (pattern.kind) {
    case "bytes":
      return `${String(pattern.bytes.length)}"${pattern.bytes}`;
    case "set":
      return `[${setKey(pattern.members)}]`;
    case "sequence":
      return `s(${pattern.items.map(keyOf).join()})`;
    case "alternatives":
      return `a(${pattern.options.map(keyOf).join()})`;
    case "repeat":
      return `${pattern.mode}${String(pattern.min)}-${String(pattern.max)}(${keyOf(pattern.body)})`;
    case "group":
      return `g${String(pattern.index)}(${keyOf(pattern.body)})`;
    case "atomic":
      return `>(${keyOf(pattern.body)})`;
    case "case":
      return `${pattern.ignored ? "i" : "c"}(${keyOf(pattern.body)})`;
    case "look":
      return `${pattern.behind ? "<" : ""}${pattern.negated ? "!" : "="}(${keyOf(pattern.body)})`;
    case "anchor":
      return pattern.at;
    case "backreference":
      return `\\${String(pattern.index)}`;
  }
}

/**
 * Recognises a literal prefix followed by all the rest, whether that is `.*` or `.+`. `groups` are those that
 * capture exactly the rest.
 */
export function asUniversal(pattern: Pattern): { prefix: string; groups: number[] } | undefined {
  let items = itemsOf(normalise(pattern));
  let prefix = "";
  if (isStart(items[0])) {
    if (items[1]?.kind === "bytes") prefix = items[1].bytes;
    items = items.slice(prefix ? 2 : 1);
  }
  const reachesEnd = isEnd(items.at(-1));
  if (items.length !== (reachesEnd ? 2 : 1) || !isValidText(prefix)) return undefined;
  const groups: number[] = [];
  let rest = items[0];
  for (; rest?.kind === "group"; rest = rest.body) groups.push(rest.index);
  if (rest?.kind !== "repeat" || !isWildcard(rest) || rest.min > 1) return undefined;
  return reachesEnd || rest.mode === "greedy" ? { prefix: fromBytes(prefix), groups } : undefined;
}
