import {
  placeOf,
  withRedirectTables,
  type RedirectTable,
  type Step,
  type Table,
  type TableRow,
} from "../../../src/built-in.js";
import type { EdgeAnswer } from "../edge.js";
import { lowerCase } from "./expressions.js";
import { comment, indent, quote } from "./syntax.js";

/** Fewer redirects than this read better as statements. */
const LEAST_ROWS = 5;

export interface AnswerTable extends RedirectTable {
  readonly headers: EdgeAnswer["headers"];
}

/** A table always escapes the rest of the path. */
const fitsTable = ({ action }: EdgeAnswer): boolean =>
  action.kind === "redirect" && (action.escapes !== "nothing" || action.url.length === 1);

/** The answers in order, with each run of plain redirects whose headers have the same key gathered into a table. */
export function withTables(
  answers: readonly EdgeAnswer[],
  keyOf: (answer: EdgeAnswer) => string | undefined,
): (EdgeAnswer | AnswerTable)[] {
  const runs: { key: string | undefined; headers: EdgeAnswer["headers"]; answers: Map<Step, EdgeAnswer> }[] =
    [];
  for (const answer of answers) {
    const key = fitsTable(answer) ? keyOf(answer) : undefined;
    if (key === undefined || runs.at(-1)?.key !== key)
      runs.push({ key, headers: answer.headers, answers: new Map() });
    runs.at(-1)?.answers.set({ when: answer.when, actions: [answer.action], origin: answer.origin }, answer);
  }
  return runs.flatMap((run) =>
    withRedirectTables([...run.answers.keys()], LEAST_ROWS).flatMap<EdgeAnswer | AnswerTable>((item) =>
      "rows" in item ? { ...item, headers: run.headers } : (run.answers.get(item) ?? []),
    ),
  );
}

const mapOf = ({ reach, ignoreCase }: TableRow): string =>
  reach !== "exact" ? "prefixes" : ignoreCase ? "anyCase" : "exact";

function printRow({ step: { origin }, sources, ignoreCase, status, target, keepsQuery }: TableRow): string[] {
  const value = `{ status: ${status}, to: ${quote(target)}${keepsQuery ? "" : ", dropsQuery: true"} }`;
  const place = origin ? ` ${comment(placeOf(origin.span))}` : "";
  return [
    ...(origin?.comments ?? []).map(comment),
    ...sources.map((source) => `[${quote(ignoreCase ? lowerCase(source) : source)}, ${value}],${place}`),
  ];
}

export function printRedirectTable(name: string, { rows }: RedirectTable): string[] {
  const maps = [...new Set(rows.map(mapOf))].flatMap((map) => [
    `${map}: new Map([`,
    ...indent(rows.filter((row) => mapOf(row) === map).flatMap(printRow)),
    "]),",
  ]);
  return [`const ${name} = {`, ...indent(maps), "};"];
}

export const printMap = (name: string, table: Table): string[] => [
  comment(`RewriteMap ${table.name}`),
  `const ${name} = new Map([`,
  ...indent([...table.entries].map(([key, [value = ""]]) => `[${quote(key)}, ${quote(value)}],`)),
  "]);",
];
