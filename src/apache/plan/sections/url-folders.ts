import { ALWAYS, matches, type Condition } from "../../../flow/condition.js";
import { fact } from "../../../flow/text.js";
import { alternatives, END, literal, sequence, START, startingWith } from "../../../regex/build-pattern.js";

/** The path itself, and everything below it. */
export function atOrBelow(urlPath: string): Condition {
  const name = urlPath.replace(/\/$/, "");
  if (!name) return ALWAYS;
  return matches(fact("path"), sequence(START, literal(name), alternatives([literal("/"), END])));
}

export const inside = (folder: string): Condition =>
  folder === "/" ? ALWAYS : matches(fact("path"), startingWith(folder));
