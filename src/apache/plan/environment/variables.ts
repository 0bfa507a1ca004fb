import type { Action } from "../../../flow/flow.js";
import { text } from "../../../flow/text.js";
import { definedName, type Assignment } from "../../site/site.js";

/** The copy of a variable that scripts are given. */
export const keptName = (name: string): string => `${name} kept`;

export const REDIRECT = "redirect_";

/** Names that the plan makes up start with a colon, which no environment variable does. */
export const isOwnVariable = (name: string): boolean => name.startsWith(":");

/**
 * Each assignment sets the value, the mark that it is defined, and a copy for scripts that later passes
 * leave alone. Those that nothing reads are dropped later.
 */
export function assign({ name, value }: Assignment): (Action & { kind: "set" })[] {
  return [
    { kind: "set", name, value: value ?? [] },
    { kind: "set", name: definedName(name), value: text(value ? "1" : "") },
    { kind: "set", name: keptName(name), value: value ?? [] },
  ];
}
