import {
  allOf,
  ALWAYS,
  ANYTHING,
  asMatch,
  asOnePattern,
  bindsCaptures,
  capture,
  conjuncts,
  END,
  fact,
  fitsOnePattern,
  groupIndexes,
  groupsIn,
  isFact,
  matches,
  not,
  printPcre,
  readByCondition,
  readByText,
  regex,
  sequence,
  START,
  testsOnly,
  text,
  transformText,
  type Condition,
  type Part,
  type Pattern,
  type Query,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { captureName, withGroups } from "../tree/regexes.js";
import { directive, pattern, type Node } from "../tree/tree.js";
import { buildValue, type Use } from "./values.js";

/** No pattern of a rule has a group with this number. */
const WHOLE_PATH = 999;

export interface PathSplit {
  /** The tests that a `rewrite` can make in its own regex. */
  readonly path: Condition;
  readonly binds: string | undefined;
  readonly others: Condition;
}

function asPathMatch(part: Condition): Condition {
  if (part.kind === "not") return not(asPathMatch(part.test));
  const match = part.kind === "equals" ? asMatch(part) : undefined;
  return match && isFact(match.subject, "path") ? matches(match.subject, match.pattern) : part;
}

/** The path's tests stay with the others when anything but the rewrite's own text reads their captures. */
export function splitPathTests(when: Condition, target: Text): PathSplit {
  const parts = conjuncts(when).map(asPathMatch);
  const path = allOf(parts.filter((part) => testsOnly(part, "path")));
  const others = allOf(parts.filter((part) => !testsOnly(part, "path")));
  const binder = conjuncts(path).find(bindsCaptures);
  const binds = binder?.kind === "matches" ? binder.binds : undefined;
  const prepared = readByText(
    target.filter(({ kind }) => kind === "call" || kind === "choice" || kind === "entry"),
  );
  const isShared = binds !== undefined && groupsIn([...readByCondition(others), ...prepared], binds).size > 0;

  return isShared || !fitsOnePattern(path)
    ? { path: ALWAYS, binds: undefined, others: when }
    : { path, binds, others };
}

/** Makes the whole path a capture of the rewrite's own regex, the only thing that `rewrite` escapes. */
export function capturingPath(
  builder: Builder,
  split: PathSplit,
  target: Text,
): { split: PathSplit; target: Text } {
  if (!target.some((part) => isFact([part], "path"))) return { split, target };
  const { binds = "url" } = split;
  const merged = asOnePattern(builder.prover, split.path);
  const items = merged.kind === "sequence" ? merged.items : [merged];
  const isAnchor = (item: Pattern | undefined, at: string): boolean =>
    item?.kind === "anchor" && item.at === at;
  const [opens, closes] = [isAnchor(items[0], "start"), isAnchor(items.at(-1), "end")];
  const middle = items.slice(opens ? 1 : 0, closes ? -1 : undefined);
  const before = opens ? [] : [split.binds === undefined ? ANYTHING : regex(".*?")];
  const body = sequence(...before, ...middle, ...(closes ? [] : [ANYTHING]));
  const path = matches(fact("path"), sequence(START, { kind: "group", index: WHOLE_PATH, body }, END), binds);
  return {
    split: { ...split, path, binds },
    target: target.flatMap((part) => (isFact([part], "path") ? capture(binds, WHOLE_PATH) : [part])),
  };
}

/** What follows the path in a `rewrite`, where a final `?` drops the old query. */
export function rewriteQuery({ added, keepsOld }: Query): Text {
  return text(added.length > 0 ? text("?", added) : [], keepsOld ? "" : "?");
}

/** Names a capture after the parameter that it fills. */
function nameFor(target: Text, binds: string, group: number): string {
  const at = target.findIndex(
    (part) => part.kind === "capture" && part.match === binds && part.group === group,
  );
  const before = target[at - 1];
  const parameter = before?.kind === "literal" ? /[?&]([a-z]\w{0,20})=$/i.exec(before.text)?.[1] : undefined;
  const isUnique =
    target.filter(
      (part) => part.kind === "literal" && part.text.toLowerCase().includes(`${parameter?.toLowerCase()}=`),
    ).length === 1;
  if (!parameter || !isUnique) return captureName(binds, group);
  return `url_${parameter.toLowerCase()}`.replace(/^url_url$/, "url");
}

/** With `named`, captures arrive as they are; numbered ones are escaped in a query and in a redirect. */
export function buildRewrite(
  builder: Builder,
  { path, binds }: PathSplit,
  target: Text,
  flag: string | undefined,
  named: boolean,
  use: Use,
): Node {
  const reads: readonly Part[] = readByText(target);
  const used = binds === undefined ? new Set<number>() : groupsIn(reads, binds);
  const source = withGroups(asOnePattern(builder.prover, path), used);
  const usesNames =
    named ||
    groupIndexes(source).length > 9 ||
    reads.some(({ kind }) => kind === "choice" || kind === "entry");
  const nameOf = (group: number): string | undefined =>
    usesNames && binds !== undefined && used.has(group) ? nameFor(target, binds, group) : undefined;
  const { source: printed, numberOf } = printPcre(source, { nameOf });
  const replacement = transformText(target, {
    part: (part) =>
      part.kind === "capture" && part.match === binds
        ? native(nameOf(part.group) ?? String(numberOf.get(part.group)))
        : undefined,
  });
  return directive(
    "rewrite",
    pattern(printed || "^"),
    buildValue(builder, replacement, use),
    ...(flag ? [flag] : []),
  );
}
