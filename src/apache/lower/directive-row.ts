import type { Argument, Directive } from "../parse/syntax-tree.js";
import type { Context, Place } from "./place.js";

export const ANYWHERE: readonly Context[] = ["server", "virtualHost", "directory", "accessFile"];
export const PER_DIRECTORY: readonly Context[] = ["directory", "accessFile"];
export const NOT_IN_ACCESS_FILE: readonly Context[] = ["server", "virtualHost", "directory"];
export const SERVER_ONLY: readonly Context[] = ["server", "virtualHost"];

export interface Row {
  readonly contexts: readonly Context[];
  /** The least and the most. */
  readonly args: readonly [number, number];
  readonly section?: boolean;
  /** It may hold access rules, so a place where it is not allowed is closed. */
  readonly guards?: boolean;
  /** For lists in which no word can begin with `#`, so that one which does starts a comment. */
  readonly wordsAreChecked?: boolean;
  /** One line for the reference page. */
  readonly summary: string;
  readonly lower: (directive: Directive, place: Place) => void;
}

/** By documented name; a section's has no brackets. */
export type DirectiveTable = Readonly<Record<string, Row>>;

/** An argument that the row's count guarantees. */
export function argumentAt({ name, args }: Directive, index: number): Argument {
  const argument = args[index];
  if (!argument) throw new Error(`The row of ${name} lets it through without argument ${String(index)}`);
  return argument;
}
