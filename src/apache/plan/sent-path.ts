import { matches } from "../../flow/condition.js";
import { capture, choice, fact, text, type Text } from "../../flow/text.js";
import { literal, sequence, START } from "../../regex/build-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";

const TARGET = fact("requestTarget");

/** The rules saw such a path with its dots resolved, so the back end must get it that way too. */
const DOT_SEGMENT = regex("^[^?]*(?:/|%2[fF])(?:\\.|%2[eE]){1,2}(?:[/?]|%2[fF]|$)");

/**
 * The path for a back end at `to`, with what follows `prefix` spelt as the visitor sent it. It is empty where the
 * decoded path must do, and with `needsEncodedSlash` for every path without `%2F`.
 */
export function sentPath(prefix: string, to: string, needsEncodedSlash: boolean): Text {
  const rest = needsEncodedSlash ? "[^?]*%2[fF][^?]*" : "[^?]*";
  const hasSlash = prefix.endsWith("/");
  const pattern = sequence(START, literal(prefix), regex(hasSlash ? `(${rest})` : `(/${rest})`));
  return choice("sent_path", [
    { when: matches(TARGET, DOT_SEGMENT), value: [] },
    { when: matches(TARGET, pattern, "sent"), value: text(to || (hasSlash ? "/" : ""), capture("sent", 1)) },
  ]);
}
