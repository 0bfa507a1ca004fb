import { matches, type Condition } from "../condition.js";
import { fact, isFact } from "../text.js";
import { literal, sequence, START } from "../../regex/build-pattern.js";
import { fixedPrefix } from "../../regex/inspect-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Prover } from "../prove/prover.js";

/** The folder, without its slash, if the condition takes all that is in it and at most its bare name besides. */
export function wholeFolderOf(prover: Prover, when: Condition): string | undefined {
  if (when.kind !== "matches" || !isFact(when.subject, "path")) return undefined;
  const name = fixedPrefix(when.pattern).replace(/\/$/, "");
  if (!name) return undefined;
  const upTo = (ending: string): Condition =>
    matches(fact("path"), sequence(START, literal(name), regex(ending)));
  return prover.implies(upTo("/"), when) && prover.implies(when, upTo("(?:/|$)")) ? name : undefined;
}
