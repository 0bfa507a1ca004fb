import { allOf, conjuncts, type Condition } from "../condition.js";
import { changesQuery, type Redirect, type Step } from "../flow.js";
import { conditionReads, isCapture } from "../inspect.js";
import { conditionKey } from "../keys.js";
import { constantOf, isFact } from "../text.js";
import { fixedStrings } from "../../regex/fixed-strings.js";
import { asPathPrefix } from "../../regex/path-prefix.js";
import type { Pattern } from "../../regex/pattern.js";

/** A redirect from fixed paths to a fixed URL. */
export interface TableRow {
  readonly step: Step;
  readonly sources: readonly string[];
  /** `below` also takes what follows a slash, and `after` whatever follows; both add that to the target. */
  readonly reach: "exact" | "below" | "after";
  readonly ignoreCase: boolean;
  readonly status: number;
  /** With its own query and fragment, if it has any. */
  readonly target: string;
  readonly keepsQuery: boolean;
}

/** Rows that one condition guards. No row can take a request from a row with a longer source. */
export interface RedirectTable {
  readonly when: Condition;
  readonly rows: readonly TableRow[];
}

function sourcesOf(
  pattern: Pattern,
  hasRest: boolean,
): Pick<TableRow, "sources" | "reach" | "ignoreCase"> | undefined {
  if (!hasRest) {
    const fixed = fixedStrings(pattern, 4);
    return fixed && { sources: fixed.strings, reach: "exact", ignoreCase: fixed.ignoreCase };
  }
  const plain = asPathPrefix(pattern);
  return plain && plain.prefix.length > 1
    ? { sources: [plain.prefix], reach: plain.reach, ignoreCase: false }
    : undefined;
}

function targetOf({ url, query, fragment }: Redirect): { target: string; hasRest: boolean } | undefined {
  const last = url.at(-1);
  const hasRest = last?.kind === "capture" && last.group === 1;
  const [address, added] = [constantOf(hasRest ? url.slice(0, -1) : url), constantOf(query.added)];
  if (
    !address ||
    added === undefined ||
    fragment ||
    (added && query.keepsOld) ||
    (hasRest && changesQuery(query))
  )
    return undefined;
  return { target: added ? `${address}?${added}` : address, hasRest };
}

function rowOf(step: Step): { row: TableRow; guard: Condition } | undefined {
  const [redirect] = step.actions;
  if (redirect?.kind !== "redirect" || ![301, 302, 303, 307, 308].includes(redirect.status)) return undefined;
  const parts = conjuncts(step.when);
  const test = parts.findLast((part) => part.kind === "matches" && isFact(part.subject, "path"));
  const to = targetOf(redirect);
  const from = test?.kind === "matches" && to && sourcesOf(test.pattern, to.hasRest);
  if (!from) return undefined;
  const guard = allOf(parts.filter((part) => part !== test));
  const rest = redirect.url.at(-1);
  if (conditionReads(guard, isCapture) || (rest?.kind === "capture" && rest.match !== test.binds))
    return undefined;
  return {
    row: {
      step,
      sources: from.sources,
      reach: from.reach,
      ignoreCase: from.ignoreCase,
      status: redirect.status,
      target: to.target,
      keepsQuery: redirect.query.keepsOld,
    },
    guard,
  };
}

/** Collects rows for as long as the longest source that matches is also the first. */
class Rows {
  readonly rows: TableRow[] = [];
  readonly #earlier = new Map<string, TableRow[]>();

  /** False when the row's place matters in some other way. */
  add(row: TableRow): boolean {
    const shadows = row.sources.map((source) => this.#shadow(source, row));
    if (shadows.includes("partly")) return false;
    const sources = shadows.includes("wholly")
      ? row.sources.filter((_, at) => shadows[at] === "not")
      : row.sources;
    if (sources.length > 0) this.rows.push(sources === row.sources ? row : { ...row, sources });
    for (const source of sources) {
      const key = source.toLowerCase();
      this.#earlier.set(key, this.#earlier.get(key)?.concat(row) ?? [row]);
    }
    return true;
  }

  #shadow(source: string, row: TableRow): "wholly" | "partly" | "not" {
    for (let length = 1; length <= source.length; length++) {
      if (length < source.length && source[length] !== "/" && source[length - 1] !== "/") continue;
      const start = source.slice(0, length);
      for (const earlier of this.#earlier.get(start.toLowerCase()) ?? []) {
        const isSameCase = earlier.ignoreCase || earlier.sources.includes(start);
        if (earlier.reach === "exact" && (start !== source || row.reach !== "exact")) continue;
        if (row.ignoreCase && !earlier.ignoreCase) return "partly";
        if (isSameCase) return "wholly";
      }
    }
    return "not";
  }
}

/** The steps in order, with each run of at least `least` plain redirects gathered into a table. */
export function withRedirectTables(steps: readonly Step[], least: number): (Step | RedirectTable)[] {
  const result: (Step | RedirectTable)[] = [];
  let run: { key: string; guard: Condition; steps: Step[]; rows: Rows } | undefined;
  const endRun = (): void => {
    if (run && run.steps.length >= least) result.push({ when: run.guard, rows: run.rows.rows });
    else for (const step of run?.steps ?? []) result.push(step);
    run = undefined;
  };
  for (const step of steps) {
    const found = rowOf(step);
    const key = found && conditionKey(found.guard);
    if (found && run && run.key === key && run.rows.add(found.row)) {
      run.steps.push(step);
      continue;
    }
    endRun();
    if (!found || key === undefined) result.push(step);
    else {
      run = { key, guard: found.guard, steps: [step], rows: new Rows() };
      run.rows.add(found.row);
    }
  }
  endRun();
  return result;
}
