import {
  all,
  choice,
  fact,
  isSet,
  matches,
  regex,
  text,
  type Condition,
  type RedirectTable,
  type Step,
  type TableRow,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { isShort, keyOf, longestKey, mapKey } from "./map-keys.js";
import type { NativeTerms } from "./native-terms.js";
import { $, block, directive, group, oneLine, pattern, read, set, value, type Node } from "../tree/tree.js";
import { amongSteps, variableFor } from "./values.js";

/** Fewer rows of one kind read better as plain rewrites. */
const LEAST_ROWS = 4;
/** Rows that must be checked after the lookup are hard to edit, so only speed is a reason for them. */
const LEAST_CHECKED_ROWS = 25;
/** About here NGINX begins to remark on its default hash sizes. */
const ROOMY = 150;

/** The rows of one map. */
interface Sheet {
  readonly first: TableRow;
  /** A map ignores case and may take only short keys, so other sources are checked in full after the lookup. */
  readonly isChecked: boolean;
  readonly rows: TableRow[];
  readonly keys: Set<string>;
}

/** One search of a sheet, for the whole path or for its first segments. */
interface Lookup {
  readonly sheet: Sheet;
  readonly reach: TableRow["reach"];
  readonly depth: number;
  readonly rows: TableRow[];
  /** Rows that can have no key. */
  readonly others: Step[];
}

/** The longest sources first, since they are the ones that win. */
function lookupsOf(rows: readonly TableRow[], longest: number): Lookup[] {
  const sheets = new Map<string, Sheet>();
  const lookups = new Map<string, Lookup>();
  for (const row of rows) {
    const { reach, status, keepsQuery, ignoreCase, sources } = row;
    const depth = reach === "exact" ? Infinity : (sources[0] ?? "").split("/").length - 1;
    const isChecked = !sources.every(
      (source) => isShort(source, longest) && (ignoreCase || !/[A-Z]/.test(source)),
    );
    const kind = [reach === "exact", status, keepsQuery, ignoreCase, isChecked].join();
    const sheet = sheets.get(kind) ?? { first: row, isChecked, rows: [], keys: new Set<string>() };
    sheets.set(kind, sheet);
    const id = `${kind} ${reach} ${depth}`;
    const lookup = lookups.get(id) ?? { sheet, reach, depth, rows: [], others: [] };
    lookups.set(id, lookup);
    if (sources.some((source) => /[^ -~]/.test(source) || sheet.keys.has(keyOf(source, longest))))
      lookup.others.push(row.step);
    else {
      sheet.rows.push(row);
      lookup.rows.push(row);
      for (const source of sources) sheet.keys.add(keyOf(source, longest));
    }
  }
  // `/a/` lies between `/a` and `/a/b`, and a source with its own case goes before one that ignores it.
  const rank = ({ depth, reach, sheet }: Lookup): number =>
    Math.min(depth, 1e6) - (reach === "after" || sheet.first.ignoreCase ? 0.5 : 0);
  return [...lookups.values()].sort((a, b) => rank(b) - rank(a));
}

function keyPattern({ sheet, reach, depth }: Lookup, key: string): string {
  const upper = sheet.isChecked || sheet.first.ignoreCase ? "" : "A-Z";
  if (reach === "exact") return `^(?<${key}>${upper ? "[^A-Z]" : "."}*)$`;
  const segment = `/[^/${upper}]+`;
  return reach === "below"
    ? `^(?<${key}>${segment.repeat(depth)})(/.*)?$`
    : `^(?<${key}>${segment.repeat(depth - 1)}/)(.*)$`;
}

/** The variables that a sheet's map reads and gives. */
interface Names {
  readonly key: string;
  readonly result: string;
}

const takesWholePath = ({ first, isChecked }: Sheet): boolean => first.reach === "exact" && !isChecked;

/** A map ignores case, so a path with capitals must not get as far as a table that minds it. */
function wholePathKey(builder: Builder, { ignoreCase }: TableRow): string {
  const inLowerCase = choice("old_path", [
    { when: matches(fact("path"), regex("^[^A-Z]*$")), value: fact("path") },
  ]);
  return variableFor(builder, ignoreCase ? fact("path") : inLowerCase, amongSteps());
}

function declare(builder: Builder, sheet: Sheet): Names {
  const { first, isChecked, rows } = sheet;
  const longest = longestKey(builder);
  const key = takesWholePath(sheet) ? wholePathKey(builder, first) : builder.fresh("old_path");
  const result = builder.global("moved_to");
  const lines = rows.map(({ sources, target, step }) => {
    const distinct = new Map(sources.map((source) => [keyOf(source, longest), source]));
    return group(
      [...distinct].map(([short, source]) =>
        directive(mapKey(short), value(isChecked ? `${source} ${target}` : target)),
      ),
      step,
    );
  });
  const setsSizes = builder.context.options.layout === "full";
  const reason = [
    isChecked
      ? `Each row has the old path in lower case${setsSizes ? "" : `, cut to its last ${longest} bytes`}, then "the old path and its new address" (${first.status}).`
      : `Each row has an old path in lower case${setsSizes ? "" : `, of at most ${longest} bytes`}, and its new address (${first.status}).`,
    ...(rows.length > ROOMY && !setsSizes
      ? [
          "nginx -t may say that this map's hash is not optimal. It works as it is; larger map_hash_max_size and map_hash_bucket_size in nginx.conf silence that.",
        ]
      : []),
  ].join(" ");
  const source = read(isChecked && !setsSizes ? `${key}_end` : key);
  builder.http.push(
    group([block(["map", source, read(result)], [directive("volatile"), ...lines])], { reason }),
  );
  return { key, result };
}

function buildLookup(builder: Builder, when: Condition, lookup: Lookup, { key, result }: Names): Node[] {
  const { first, isChecked } = lookup.sheet;
  const hasRest = lookup.reach !== "exact";
  const isCut = isChecked && builder.context.options.layout !== "full";
  const found = isChecked
    ? matches(
        text(native(key), " ", native(result)),
        regex(`${first.ignoreCase ? "(?i)" : ""}^(.+) \\1 (\\S+)$`),
        "moved",
      )
    : isSet(native(result));
  const location = value(
    $(isChecked ? "moved_2" : result),
    ...(hasRest ? [$("rest")] : []),
    ...(first.keepsQuery ? [$("is_args"), $("args")] : []),
  );
  const answer = [directive("return", String(first.status), location)];
  const takeKey = oneLine(
    ["if", read("uri"), "~", pattern(keyPattern(lookup, key))],
    hasRest ? [set("rest", read("2"))] : [],
  );
  const end = pattern(`(?<${key}_end>.{0,${longestKey(builder)}})$`);
  return [
    ...(takesWholePath(lookup.sheet) ? [] : [takeKey]),
    ...(isCut ? [oneLine(["if", read(key), "~", end], [])] : []),
    ...buildConditional(
      builder,
      all(when, found),
      [{ kind: "capture", match: "moved", group: 2 }],
      answer,
      amongSteps(),
    ),
  ];
}

/** A table as maps, which take the same time however long they are, and the steps for rows that fit no map. */
export function buildTable(
  builder: Builder,
  terms: NativeTerms,
  table: RedirectTable,
  buildSteps: (steps: readonly Step[]) => Node[],
): Node[] {
  const declared = new Map<Sheet, Names>();
  return lookupsOf(table.rows, longestKey(builder)).flatMap((lookup) => {
    const { sheet, reach, rows, others } = lookup;
    if (rows.length === 0 || sheet.rows.length < (sheet.isChecked ? LEAST_CHECKED_ROWS : LEAST_ROWS))
      return buildSteps([...rows.map(({ step }) => step), ...others]);
    const { when } = terms.step({ when: table.when, actions: [] });
    const isFirst = !declared.has(sheet);
    const names = declared.get(sheet) ?? declare(builder, sheet);
    declared.set(sheet, names);
    const search = (one: Lookup, what: string): Node =>
      group(buildLookup(builder, when, one, names), { reason: `Looks up ${what} in $${names.result}.` });
    // The whole path goes first, so that a row of any depth can be added.
    const whole =
      isFirst && (reach === "exact" || !sheet.isChecked)
        ? [search({ ...lookup, reach: "exact" }, "the path")]
        : [];
    const start = reach === "exact" ? [] : [search(lookup, "the start of the path")];
    return [...whole, ...start, ...buildSteps(others)];
  });
}
