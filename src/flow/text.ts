import { compact } from "../lists.js";
import type { Case, Fact, Part, Text } from "./terms.js";

export type { Fact, Part, Table, Text, TextFunction, TlsFact } from "./terms.js";

const FACTS: Partial<Record<Fact, Text>> = {};

export const fact = (name: Fact): Text => (FACTS[name] ??= [{ kind: "fact", name }]);
export const variable = (name: string): Text => [{ kind: "variable", name }];
export const requestHeader = (name: string): Text => [{ kind: "requestHeader", name: name.toLowerCase() }];
export const capture = (match: string, group: number): Text => [{ kind: "capture", match, group }];

/** Joins pieces, taking plain strings as literals. Neighbouring literals merge, and empty ones go. */
export function text(...pieces: readonly (string | Text)[]): Text {
  const parts: Part[] = [];
  for (const piece of pieces) {
    if (typeof piece !== "string") for (const part of piece) append(parts, part);
    else if (piece) append(parts, { kind: "literal", text: piece });
  }
  return compact(parts);
}

function append(parts: Part[], part: Part): void {
  const last = parts.at(-1);
  if (part.kind !== "literal") parts.push(part);
  else if (last?.kind === "literal")
    parts[parts.length - 1] = { kind: "literal", text: last.text + part.text };
  else if (part.text) parts.push(part);
}

export function choice(name: string, cases: readonly Case<Text>[]): Text {
  const possible = cases.filter(({ when }) => when.kind !== "constant" || when.holds);
  const certain = possible.findIndex(({ when }) => when.kind === "constant");
  const live = certain < 0 ? possible : possible.slice(0, certain + 1);
  while (live.at(-1)?.value.length === 0) live.pop();
  if (certain === 0 || live.length === 0) return live[0]?.value ?? [];
  return [{ kind: "choice", name, cases: live }];
}

/** The string itself, when it is the same for every request. */
export function constantOf(value: Text): string | undefined {
  const first = value[0];
  if (!first) return "";
  return value.length === 1 && first.kind === "literal" ? first.text : undefined;
}

export function isFact(value: Text, name: Fact): boolean {
  const first = value[0];
  return value.length === 1 && first?.kind === "fact" && first.name === name;
}

export function leadingLiteral(value: Text): string {
  const first = value[0];
  return first?.kind === "literal" ? first.text : "";
}

/** Drops characters from the leading literal. */
export function dropLeading(value: Text, count: number): Text {
  return count === 0 ? value : text(leadingLiteral(value).slice(count), value.slice(1));
}

/** Cuts at the first (or last) separator that stands in a literal, leaving the separator out. */
export function splitAt(value: Text, separator: string, fromEnd = false): [Text, Text] | undefined {
  const holds = (part: Part): boolean => part.kind === "literal" && part.text.includes(separator);
  const index = fromEnd ? value.findLastIndex(holds) : value.findIndex(holds);
  const part = value[index];
  if (part?.kind !== "literal") return undefined;
  const at = fromEnd ? part.text.lastIndexOf(separator) : part.text.indexOf(separator);
  return [
    text(value.slice(0, index), part.text.slice(0, at)),
    text(part.text.slice(at + separator.length), value.slice(index + 1)),
  ];
}

/** Whether it is the requested host, with or without its port. */
export const isHost = (value: Text): boolean =>
  isFact(value, "hostName") ||
  (value.length === 1 && value[0]?.kind === "requestHeader" && value[0].name === "host");
