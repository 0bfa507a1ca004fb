import { escapePath, placeOf, type Span } from "../../../src/built-in.js";
import type { Rule, RuleAction } from "./document.js";
import { and, oneOf, or, printExpression, quote, type Expression } from "./expression.js";
import { isPlainPath, PATH } from "./fields.js";
import { LONGEST_EXPRESSION, MOST_REGEXES, type Plan } from "./plans.js";

/** One of the ways in which a rule can hold. */
export interface Clause {
  /** The one path that it is for, decoded. */
  readonly path?: string | undefined;
  readonly expression: Expression;
  readonly needsPlainPath: boolean;
  readonly span: Span | undefined;
}

interface Draft {
  readonly key: string;
  readonly action: RuleAction;
  readonly clauses: Clause[];
}

const MOST_NAMED_LINES = 8;

export function printClauses(clauses: readonly Clause[], plan: Plan): string {
  const byRest = new Map<string, { rest: Expression; paths: string[] }>();
  for (const { path, expression } of clauses) {
    if (path === undefined) continue;
    const key = printExpression(expression);
    const group = byRest.get(key) ?? { rest: expression, paths: [] };
    group.paths.push(quote(escapePath(path)));
    byRest.set(key, group);
  }
  const open = (needsPlainPath: boolean): Expression =>
    or(
      clauses
        .filter((one) => one.path === undefined && one.needsPlainPath === needsPlainPath)
        .map((one) => one.expression),
    );
  const listed = [...byRest.values()].map(({ rest, paths }) => and([oneOf(PATH, paths), rest]));
  return printExpression(or([...listed, open(false), and([open(true), isPlainPath(plan)])]));
}

/** Leaves room for `raw.` before each field of the URL. */
export const fits = (source: string): boolean =>
  source.length + 4 * source.split("http.request.uri").length <= LONGEST_EXPRESSION &&
  source.split(" matches ").length <= MOST_REGEXES;

export function describe(spans: readonly (Span | undefined)[]): string {
  const lines = [...new Set(spans.flatMap((span) => (span ? [placeOf(span)] : [])))];
  const more = lines.length > MOST_NAMED_LINES ? ` and ${lines.length - MOST_NAMED_LINES} more` : "";
  return `a2n: ${lines.slice(0, MOST_NAMED_LINES).join(", ") || "Apache's defaults"}${more}`;
}

/** Made from what the rule does, so that it survives lines being added above. */
export function refOf(content: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < content.length; at++) hash = Math.imul(hash ^ content.charCodeAt(at), 0x01000193);
  return `a2n_${(hash >>> 0).toString(16).padStart(8, "0")}`;
}

/** The rules of one phase. Clauses with the same action share a rule as far as they fit. */
export class RuleList {
  readonly #drafts: Draft[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly room: number,
  ) {}

  get size(): number {
    return this.#drafts.length;
  }

  /** `clauseAt` gives the clause as it must be in the rule at that position. Returns the position, if any. */
  add(action: RuleAction, clauseAt: (position: number) => Clause): number | undefined {
    const key = JSON.stringify(action);
    const shared = this.#drafts.findLastIndex((draft) => draft.key === key);
    for (const position of [shared, this.size]) {
      const clause = position >= 0 && position < this.room ? clauseAt(position) : undefined;
      const draft = this.#drafts[position] ?? { key, action, clauses: [] };
      if (
        !clause ||
        clause.expression === false ||
        !fits(printClauses([...draft.clauses, clause], this.plan))
      )
        continue;
      draft.clauses.push(clause);
      this.#drafts[position] = draft;
      return position;
    }
    return undefined;
  }

  rules(): Rule[] {
    return this.#drafts.map(({ key, action, clauses }) => {
      const expression = printClauses(clauses, this.plan);
      return {
        ref: refOf(expression + key),
        description: describe(clauses.map(({ span }) => span)),
        expression,
        ...action,
      };
    });
  }
}
