import { conjuncts, type Condition, type Test } from "../condition.js";
import { testsOf } from "../inspect.js";
import { fact, isFact, type Part, type Text } from "../text.js";
import { flatMapped } from "../../lists.js";
import { groupBody } from "../../regex/inspect-pattern.js";
import type { Language } from "../../regex/languages/languages.js";
import { isAnyByte } from "../../regex/measure-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import { isStart } from "../../regex/walk-pattern.js";
import { NO_KNOWLEDGE, type Knowledge, type Prover } from "./prover.js";

/** A doubled slash or a dot segment: what a request's path never holds. */
const UNTIDY = "//|/\\.\\.?(?:/|$)";

/** As `itemsOf`, looking through `case` and nested sequences. */
function flatItemsOf(pattern: Pattern): readonly Pattern[] {
  if (pattern.kind === "case") return flatItemsOf(pattern.body);
  return pattern.kind === "sequence" ? flatMapped(pattern.items, flatItemsOf) : [pattern];
}

function capturedBy(prover: Prover, test: Test & { kind: "matches" }, group: number): Language {
  const { languages } = prover;
  const empty = languages.string("");
  const body = group === 0 ? test.pattern : groupBody(test.pattern, group);
  if (!body) return empty;
  const items = flatItemsOf(test.pattern);
  const isGroup = (item: Pattern): boolean => item.kind === "group" && item.index === group;
  const at = items.findIndex(
    (item) => isGroup(item) || (item.kind === "repeat" && item.max === 1 && isGroup(item.body)),
  );
  const whole = items.some(isGroup)
    ? languages.spanning(body)
    : languages.or(languages.spanning(body), empty);
  const [first] = flatItemsOf(body);
  const takesAnything = first?.kind === "repeat" && first.max === Infinity && isAnyByte(first.body);
  const startsSubject = (at === 1 && isStart(items[0])) || (at === 0 && takesAnything);
  const spanned =
    startsSubject && isFact(test.subject, "path") ? languages.and(whole, prover.shape("^(?:/|$)")) : whole;
  const without = (source: string): Language => languages.and(spanned, languages.not(prover.shape(source)));
  if (!prover.overlap(prover.valuesOf(test.subject), prover.shape("/"))) return without("/");
  if (!isFact(test.subject, "path")) return spanned;

  // A piece of a tidy path is tidy too, and more so where it begins or ends with a segment.
  const within = (neighbours: readonly Pattern[], shape: string): boolean =>
    at >= 0 && languages.spansWithin(neighbours, prover.shape(shape));
  const after = items.slice(at + 1);
  const last = flatItemsOf(body).at(-1);
  const reachesEnd =
    after.at(-1)?.kind === "anchor" ||
    (after.length === 0 && last?.kind === "repeat" && last.mode !== "lazy" && last.max === Infinity);
  const opens = within(items.slice(0, at), "/$");
  const closes = within(after, reachesEnd ? "^(?:/|$)" : "^/");
  const slashFollows = within(after, "^/");
  const start = opens ? "(?:^|/)" : "/";
  return without(`${start}(?:/|\\.\\.?${closes ? "(?:/|$)" : "/"})${slashFollows ? `|${start}$` : ""}`);
}

/** Every string that a text may hold in a step with this condition, and perhaps some more. */
export function possibleValues(
  prover: Prover,
  value: Text,
  when: Condition,
  known: Knowledge = NO_KNOWLEDGE,
): Language {
  const { languages } = prover;
  const valuesOf = (part: Part): Language => {
    if (part.kind === "literal") return languages.string(part.text);
    if (part.kind === "choice") {
      const values = part.cases.map((entry) => possibleValues(prover, entry.value, entry.when, known));
      return languages.or(
        ...values,
        ...(part.cases.at(-1)?.when.kind === "constant" ? [] : [languages.string("")]),
      );
    }
    if (part.kind === "entry") {
      const all = [...part.table.entries.values()].flat();
      const starts = ["^/", "^(?i)https?://", "^[\\w-]*$"].find((shape) =>
        all.every((entry) => languages.has(prover.shape(shape), entry)),
      );
      return starts ? languages.or(prover.shape(starts), languages.string("")) : languages.everything;
    }
    if (part.kind === "call")
      return part.name === "escape" ? prover.shape("^[\\w%+]*$") : languages.everything;
    if (part.kind === "capture") {
      const binders = testsOf(when).filter(
        (test): test is Test & { kind: "matches" } => test.kind === "matches" && test.binds === part.match,
      );
      if (binders.length === 0) return languages.everything;
      const certain = binders.some((test) => conjuncts(when).includes(test));
      const values = binders.map((test) => capturedBy(prover, test, part.group));
      return languages.or(...values, ...(certain ? [] : [languages.string("")]));
    }
    const values = prover.valuesOf([part], prover.assume(when, known) ?? known);
    const isPath = isFact([part], "path") || isFact([part], "file");
    return isPath ? languages.and(values, languages.not(prover.shape(UNTIDY))) : values;
  };
  return languages.concat(...value.map(valuesOf));
}

export function canBeUntidy(prover: Prover, path: Text, when: Condition): boolean {
  return prover.overlap(possibleValues(prover, path, when), prover.shape(UNTIDY));
}

export const possiblePaths = (prover: Prover, when: Condition): Language =>
  prover.valuesOf(fact("path"), prover.assume(when));
