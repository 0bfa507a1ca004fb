import {
  ALWAYS,
  capture,
  caseless,
  exactly,
  fact,
  isSet,
  matches,
  printRe2,
  regex,
  text,
  variable,
  type Condition,
  type RedirectTable,
  type Step,
  type TableRow,
  type Text,
} from "../../../src/built-in.js";
import { native, newScope, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { redirectHeaders } from "../responses/headers.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";
import { querySuffix } from "./urls.js";
import { buildPieces, buildValue, mark, setVariable } from "./values.js";

const fitsMap = ({ reach, target, sources, ignoreCase }: TableRow): boolean =>
  (reach !== "after" || /.\/$/.test(target)) &&
  // With the rest of the path after it, a lone slash would begin the name of another site.
  (reach === "exact" || target !== "/") &&
  sources.every((source) => /^\/[^{}\\]*$/.test(source)) &&
  !(ignoreCase && /[{}$]/.test(target));

const depthOf = ({ reach, sources }: TableRow): number =>
  reach === "exact" ? Infinity : (sources[0] ?? "").split("/").length - (reach === "after" ? 1.5 : 1);

/** A map is searched row by row for each depth that is tried, so a longer table gets one map for each depth. */
const MOST_ROWS_OF_ANY_DEPTH = 300;

function buildLookup(builder: Builder, guard: Condition, rows: readonly TableRow[], first: TableRow): Node {
  const { reach, status, keepsQuery } = first;
  const name = builder.fresh("moved_to");
  const trimmed = (url: string): string => (reach === "after" ? url.slice(0, -1) : url);
  const inOrder = rows.toSorted((a, b) => (a.step.origin?.span.line ?? 0) - (b.step.origin?.span.line ?? 0));
  const lines = (first.ignoreCase ? rows : inOrder).map(({ sources, target, ignoreCase, step }) =>
    group(
      sources.map((source) =>
        directive(
          ignoreCase ? raw(`~${printRe2(caseless(exactly(source))).source}`) : trimmed(source),
          value(trimmed(target)),
        ),
      ),
      step,
    ),
  );
  const depths = reach === "exact" ? [] : [...new Set(rows.map((row) => Math.floor(depthOf(row))))];
  // The whole path comes first, so that a new row works whatever its depth.
  const takesAnyDepth = reach === "exact" || (reach === "below" && rows.length <= MOST_ROWS_OF_ANY_DEPTH);
  const rest = reach === "below" && !takesAnyDepth ? "(/.*)?" : "(/.*)";
  const splits = [
    ...(takesAnyDepth ? ["^(.*)()$"] : []),
    ...depths.map((depth) => `^(${"/[^/]+".repeat(depth)})${rest}$`),
  ];
  const [key, after, target] = [variable(":old_path"), variable(":rest_of_path"), native(name)];
  const keep = (scope: Scope): Node[] =>
    [":old_path", ...(reach === "exact" ? [] : [":rest_of_path"])].map((kept, place) =>
      setVariable(builder.variableName(kept), buildPieces(builder, capture("table", place + 1), scope)),
    );
  const lookUp = (scope: Scope): Node[] => {
    const redirect = (to: Text): Node =>
      directive("redir", "*", buildValue(builder, to, scope), String(status));
    const withRest = (): Node[] => [
      directive("rewrite", "*", buildValue(builder, after, scope)),
      redirect(text(target, native("uri"))),
    ];
    const found = (inner: Scope): Node[] => [
      ...redirectHeaders(builder),
      ...(reach === "exact" ? [] : buildConditional(builder, isSet(after), [], withRest, inner, "deeper")),
      redirect(text(target, querySuffix(builder, { added: [], keepsOld: keepsQuery }))),
    ];
    const isUnknown = directive("vars", value(at(name)), "");
    const attempts = splits.flatMap((split, place) =>
      buildConditional(
        builder,
        matches(fact("path"), regex(split), "table"),
        [...capture("table", 1), ...capture("table", 2)],
        keep,
        scope,
        "table",
        place > 0 ? [isUnknown] : [],
      ),
    );
    const isKnown = directive("not", ...isUnknown.words);
    return [
      block(["map", buildValue(builder, key, scope), value(at(name))], [...lines, directive("default", "")]),
      ...(takesAnyDepth ? [] : [mark(builder, ":old_path", "")]),
      ...attempts,
      ...buildConditional(builder, ALWAYS, [], found, scope, "moved", [isKnown]),
    ];
  };
  const reason = takesAnyDepth
    ? undefined
    : `A new row's path must have ${depths.join(" or ")} segments, like these.`;
  return group(buildConditional(builder, guard, [], lookUp, newScope(), "table"), { reason });
}

const kindOf = (row: TableRow): string =>
  [row.reach, row.status, row.keepsQuery, row.ignoreCase, fitsMap(row)].join();

/** The longest sources come first, since they are the ones that win. Neighbours of one kind share a map. */
export function buildTable(
  builder: Builder,
  table: RedirectTable,
  guard: Condition,
  buildStep: (step: Step) => Node,
): Node[] {
  const shapes = new Map<string, TableRow[]>();
  for (const row of table.rows) {
    const id = `${depthOf(row)} ${kindOf(row)}`;
    if (!shapes.get(id)?.push(row)) shapes.set(id, [row]);
  }
  const rank = ([first]: readonly TableRow[]): number =>
    first ? Math.min(depthOf(first), 1e6) - Number(first.ignoreCase) / 4 : 0;
  const maps: TableRow[][] = [];
  for (const rows of [...shapes.values()].sort((a, b) => rank(b) - rank(a))) {
    const last = maps.at(-1) ?? [];
    const isAlike = last[0] && rows[0] && kindOf(last[0]) === kindOf(rows[0]);
    if (isAlike && last.length + rows.length <= MOST_ROWS_OF_ANY_DEPTH) last.push(...rows);
    else maps.push(rows);
  }
  return maps.flatMap((rows) => {
    const [first] = rows;
    return first && rows.length > 3 && fitsMap(first)
      ? [buildLookup(builder, guard, rows, first)]
      : rows.map(({ step }) => buildStep(step));
  });
}
