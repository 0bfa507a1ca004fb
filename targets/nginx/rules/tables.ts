import {
  all,
  isSet,
  matches,
  regex,
  type RedirectTable,
  type Step,
  type TableRow,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { isShort, keyOf, LONGEST_KEY, mapKey } from "./map-keys.js";
import type { NativeTerms } from "./native-terms.js";
import { $, block, directive, group, oneLine, pattern, read, set, value, type Node } from "../tree/tree.js";
import { amongSteps } from "./values.js";

/** Fewer rows of one shape read better as plain rewrites. */
const LEAST_ROWS = 4;
/** About here NGINX begins to remark on its default hash sizes. */
const ROOMY = 150;

/** Rows that are looked up in the same way. */
interface Shape {
  readonly first: TableRow;
  readonly depth: number;
  /** A map ignores case and takes only short keys, so other sources are checked in full after the lookup. */
  readonly isChecked: boolean;
  readonly rows: TableRow[];
  readonly keys: Set<string>;
}

/** The longest sources first, since they are the ones that win. */
function shapesOf(rows: readonly TableRow[]): { shape: Shape; others: Step[] }[] {
  const shapes = new Map<string, { shape: Shape; others: Step[] }>();
  for (const row of rows) {
    const { reach, status, keepsQuery, ignoreCase, sources } = row;
    const depth = reach === "exact" ? Infinity : (sources[0] ?? "").split("/").length - 1;
    const isChecked = !sources.every((source) => isShort(source) && (ignoreCase || !/[A-Z]/.test(source)));
    const id = `${reach} ${depth} ${status} ${Number(keepsQuery)}${Number(ignoreCase)}${Number(isChecked)}`;
    const entry = shapes.get(id) ?? {
      shape: { first: row, depth, isChecked, rows: [], keys: new Set<string>() },
      others: [],
    };
    shapes.set(id, entry);
    const { shape, others } = entry;
    if (sources.some((source) => /[^ -~]/.test(source) || shape.keys.has(keyOf(source))))
      others.push(row.step);
    else {
      shape.rows.push(row);
      for (const source of sources) shape.keys.add(keyOf(source));
    }
  }
  // `/a/` lies between `/a` and `/a/b`, and a source with its own case goes before one that ignores it.
  const rank = ({ depth, first }: Shape): number =>
    Math.min(depth, 1e6) - (first.reach === "after" || first.ignoreCase ? 0.5 : 0);
  return [...shapes.values()].sort((a, b) => rank(b.shape) - rank(a.shape));
}

function keyPattern({ first, depth, isChecked }: Shape, key: string): string {
  const upper = isChecked || first.ignoreCase ? "" : "A-Z";
  if (first.reach === "exact") return `^(?<${key}>${upper ? "[^A-Z]" : "."}*)$`;
  const segment = `/[^/${upper}]+`;
  return first.reach === "below"
    ? `^(?<${key}>${segment.repeat(depth)})(/.*)?$`
    : `^(?<${key}>${segment.repeat(depth - 1)}/)(.*)$`;
}

const withDistinctKeys = (sources: readonly string[]): readonly string[] =>
  sources.length > 1 ? [...new Map(sources.map((source) => [keyOf(source), source])).values()] : sources;

function buildShape(builder: Builder, terms: NativeTerms, table: RedirectTable, shape: Shape): Node {
  const { first, isChecked, rows } = shape;
  const key = builder.fresh("old_path");
  const name = builder.global("moved_to");
  const tail = `${key}_end`;
  const lines = rows.map(({ sources, target, step }) =>
    group(
      withDistinctKeys(sources).map((source) =>
        directive(mapKey(keyOf(source)), value(isChecked ? `${source} ${target}` : target)),
      ),
      step,
    ),
  );
  const reason =
    rows.length > ROOMY && builder.context.options.layout === "site"
      ? "nginx -t may say that this map's hash is not optimal. It works as it is; larger map_hash_max_size and map_hash_bucket_size in nginx.conf silence that."
      : undefined;
  builder.http.push(
    group([block(["map", read(isChecked ? tail : key), read(name)], [directive("volatile"), ...lines])], {
      reason,
    }),
  );

  const hasRest = first.reach !== "exact";
  const nodes: Node[] = [
    oneLine(
      ["if", read("uri"), "~", pattern(keyPattern(shape, key))],
      hasRest ? [set("rest", read("2"))] : [],
    ),
  ];
  if (isChecked) nodes.push(oneLine(["if", read(key), "~", pattern(`(?<${tail}>.{0,${LONGEST_KEY}})$`)], []));
  const found = isChecked
    ? matches(
        [...native(key), { kind: "literal", text: " " }, ...native(name)],
        regex(`${first.ignoreCase ? "(?i)" : ""}^(.+) \\1 (\\S+)$`),
        "moved",
      )
    : isSet(native(name));
  const location = value(
    $(isChecked ? "moved_2" : name),
    ...(hasRest ? [$("rest")] : []),
    ...(first.keepsQuery ? [$("is_args"), $("args")] : []),
  );
  const when = all(terms.step({ when: table.when, actions: [] }).when, found);
  const answer = [directive("return", String(first.status), location)];
  nodes.push(
    ...buildConditional(builder, when, [{ kind: "capture", match: "moved", group: 2 }], answer, amongSteps()),
  );
  return group(nodes, { reason: `Looks up ${rows.length} moved paths in $${name}.` });
}

/** A table as maps, which take the same time however long they are, and the steps for rows that fit no map. */
export function buildTable(
  builder: Builder,
  terms: NativeTerms,
  table: RedirectTable,
  buildSteps: (steps: readonly Step[]) => Node[],
): Node[] {
  return shapesOf(table.rows).flatMap(({ shape, others }) =>
    shape.rows.length < LEAST_ROWS
      ? buildSteps([...shape.rows.map(({ step }) => step), ...others])
      : [buildShape(builder, terms, table, shape), ...buildSteps(others)],
  );
}
