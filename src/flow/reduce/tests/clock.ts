import { matches } from "../../condition.js";
import { capture, choice, type Fact, type Text } from "../../text.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";

const FIELDS: readonly Fact[] = ["year", "month", "day", "hour", "minute", "second"];

/** Reads a fact from a time written as numbers, the year first. Undefined for a fact that it does not hold. */
export function clockField(name: Fact, time: Text): Text | undefined {
  const at = FIELDS.indexOf(name);
  if (at < 0) return undefined;
  const when = matches(time, regex(`^${"\\d+\\D".repeat(at)}(\\d+)`), "clock");
  return choice(name, [{ when, value: capture("clock", 1) }]);
}
