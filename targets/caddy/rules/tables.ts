import {
  all,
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
import { buildValue, setVariable } from "./values.js";

const fitsMap = ({ reach, target, sources, ignoreCase }: TableRow): boolean =>
  (reach !== "after" || /.\/$/.test(target)) &&
  // With the rest of the path after it, a lone slash would begin the name of another site.
  (reach === "exact" || target !== "/") &&
  sources.every((source) => /^\/[^{}\\]*$/.test(source)) &&
  !(ignoreCase && /[{}$]/.test(target));

const depthOf = ({ reach, sources }: TableRow): number =>
  reach === "exact" ? Infinity : (sources[0] ?? "").split("/").length - (reach === "after" ? 1.5 : 1);

function buildLookup(builder: Builder, guard: Condition, rows: readonly TableRow[], first: TableRow): Node {
  const { reach, status, keepsQuery } = first;
  const name = builder.fresh("moved_to");
  const trimmed = (url: string): string => (reach === "after" ? url.slice(0, -1) : url);
  const lines = rows.map(({ sources, target, ignoreCase, step }) =>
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
  const segments = "/[^/]+".repeat(reach === "exact" ? 0 : Math.floor(depthOf(first)));
  const split = regex(reach === "exact" ? "^(.*)()$" : `^(${segments})(/.*)${reach === "below" ? "?" : ""}$`);
  const [key, rest, target] = [capture("table", 1), capture("table", 2), variable(":new_url")];
  const lookUp = (scope: Scope): Node[] => {
    const redirect = (to: Text): Node =>
      directive("redir", "*", buildValue(builder, to, scope), String(status));
    const withRest = (): Node[] => [
      ...redirectHeaders(builder),
      directive("rewrite", "*", buildValue(builder, rest, scope)),
      redirect(text(target, native("uri"))),
    ];
    const whole = (): Node[] => [
      ...redirectHeaders(builder),
      redirect(text(target, querySuffix(builder, { added: [], keepsOld: keepsQuery }))),
    ];
    const found = (inner: Scope): Node[] => [
      ...(reach === "exact" ? [] : buildConditional(builder, isSet(rest), [], withRest, inner, "deeper")),
      ...whole(),
    ];
    return [
      block(["map", buildValue(builder, key, scope), value(at(name))], [...lines, directive("default", "")]),
      setVariable(builder.variableName(":new_url"), [at(name)]),
      ...buildConditional(builder, isSet(target), [], found, scope, "moved"),
    ];
  };
  return group(
    buildConditional(
      builder,
      all(guard, matches(fact("path"), split, "table")),
      [...key, ...rest],
      lookUp,
      newScope(),
      "table",
    ),
  );
}

/** A table as one map for each shape of source, the longest sources first, since they are the ones that win. */
export function buildTable(
  builder: Builder,
  table: RedirectTable,
  guard: Condition,
  buildStep: (step: Step) => Node,
): Node[] {
  const shapes = new Map<string, TableRow[]>();
  for (const row of table.rows) {
    const id = [depthOf(row), row.status, row.keepsQuery, row.ignoreCase, fitsMap(row)].join();
    const rows = shapes.get(id) ?? [];
    rows.push(row);
    shapes.set(id, rows);
  }
  const rank = ([first]: readonly TableRow[]): number =>
    first ? Math.min(depthOf(first), 1e6) - Number(first.ignoreCase) / 4 : 0;
  return [...shapes.values()]
    .sort((a, b) => rank(b) - rank(a))
    .flatMap((rows) => {
      const [first] = rows;
      return first && rows.length > 3 && fitsMap(first)
        ? [buildLookup(builder, guard, rows, first)]
        : rows.map(({ step }) => buildStep(step));
    });
}
