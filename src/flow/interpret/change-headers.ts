import type { HeaderChange } from "../response.js";
import { ANY_BYTE, sequence, START } from "../../regex/build-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import type { HeaderLines } from "./answer.js";
import { Evaluator } from "./evaluator.js";
import type { Visit } from "./visit.js";

const SKIPPED: Pattern = { kind: "repeat", body: ANY_BYTE, min: 0, max: Infinity, mode: "lazy" };

function edited(evaluator: Evaluator, change: HeaderChange & { kind: "edit" }, value: string): string {
  const [found] = evaluator.match(change.pattern, value, "edit").captures ?? [];
  if (found === undefined) return value;
  // The matcher gives no position, but a match from the very start ends at the same place.
  const [upToEnd = ""] =
    evaluator.match(sequence(START, SKIPPED, change.pattern), value, undefined).captures ?? [];
  const head = value.slice(0, upToEnd.length - found.length) + evaluator.text(change.value);
  const rest = value.slice(upToEnd.length);
  return head + (change.everywhere && found && rest ? edited(evaluator, change, rest) : rest);
}

/** Applies one change, if its condition holds. */
export function changeHeaders(visit: Visit, lines: HeaderLines, change: HeaderChange): HeaderLines {
  const evaluator = new Evaluator(visit);
  if (!evaluator.holds(change.when)) return lines;
  const name = change.name.toLowerCase();
  const others = lines.filter(([other]) => other !== name);
  if (change.kind === "unset") return others;
  if (change.kind === "edit")
    return lines.map((line) => (line[0] === name ? [name, edited(evaluator, change, line[1])] : line));

  const value = evaluator.text(change.value);
  const at = lines.findIndex(([other]) => other === name);
  const old = lines[at]?.[1];
  if (change.kind === "set") return [...others, [name, value]];
  if (change.kind === "add" || old === undefined) return [...lines, [name, value]];
  if (change.kind === "setIfEmpty") return lines;
  if (change.kind === "merge" && old.split(/\s*,\s*/).includes(value)) return lines;
  return lines.with(at, [name, `${old}, ${value}`]);
}

export const changedRequestHeaders = (visit: Visit): HeaderLines =>
  visit.host.serving.requestHeaders.reduce<HeaderLines>(
    (lines, change) => changeHeaders(visit, lines, change),
    [...visit.request.headers],
  );
