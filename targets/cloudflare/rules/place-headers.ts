import {
  all,
  allOf,
  constantOf,
  not,
  type Condition,
  type HeaderChange,
  type Span,
} from "../../../src/built-in.js";
import type { Edge } from "../edge.js";
import type { HeaderOperation, Rule } from "./document.js";
import { readsPath } from "./express-condition.js";
import { and, compare } from "./expression.js";
import { describe, fits, printClauses, refOf } from "./rule-list.js";
import type { Zone } from "./zone.js";

/** Cloudflare refuses the first three, and setting a cookie would drop the origin's others. */
const UNTOUCHABLE = /^(?:cf-|x-cf-|server$|set-cookie$)/i;
/** Without `always`, Apache leaves its own errors and redirects alone. */
const IS_SUCCESS = compare("http.response.code", "lt", "300");

function operationOf(change: HeaderChange): HeaderOperation | undefined {
  if (UNTOUCHABLE.test(change.name)) return undefined;
  if (change.kind === "unset") return { operation: "remove" };
  const value = change.kind === "set" ? constantOf(change.value) : undefined;
  return value && !/[\r\n]/.test(value) ? { operation: "set", value } : undefined;
}

/** One rule for each condition. No two rules change the same header of a response, so order plays no part. */
export class HeaderRules {
  readonly #drafts = new Map<
    string,
    { headers: Map<string, HeaderOperation>; spans: (Span | undefined)[] }
  >();

  constructor(private readonly zone: Zone) {}

  /** Returns the changes that the rules make wherever Apache does. */
  place({ headers }: Edge, guard: Condition): HeaderChange[] {
    const { expresser, outcomes } = this.zone;
    const { plan, prover } = expresser;
    return headers.filter((change, index) => {
      const own = all(guard, change.when);
      const later = headers
        .slice(index + 1)
        .filter(
          ({ name, when }) =>
            name.toLowerCase() === change.name.toLowerCase() && prover.canHold(all(own, when)),
        );
      const when = allOf([own, ...later.map((other) => not(other.when))]);
      if (!prover.canHold(when)) return false;
      const { expression, isExact } = expresser.narrow(when);
      const span = change.origin?.span;
      const source = printClauses(
        [
          {
            expression: and([expression, change.always || IS_SUCCESS]),
            needsPlainPath: readsPath(when),
            span,
          },
        ],
        plan,
      );
      const operation = operationOf(change);
      const hasMoved =
        !!operation &&
        expression !== false &&
        fits(source) &&
        (this.#drafts.has(source) || this.#drafts.size < plan.rules);
      outcomes.push({ span, what: "header", hasMoved });
      if (!hasMoved) return false;
      const draft = this.#drafts.get(source) ?? { headers: new Map<string, HeaderOperation>(), spans: [] };
      draft.headers.set(change.name, operation);
      draft.spans.push(span);
      this.#drafts.set(source, draft);
      return change.always && isExact && later.length === 0;
    });
  }

  rules(): Rule[] {
    return [...this.#drafts].map(([expression, { headers, spans }]) => ({
      ref: refOf(`headers ${expression}`),
      description: describe(spans),
      expression,
      action: "rewrite",
      action_parameters: { headers: Object.fromEntries(headers) },
    }));
  }
}
