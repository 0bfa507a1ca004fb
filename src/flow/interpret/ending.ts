import type { Origin } from "../condition.js";
import type { Query, Redirect, Rewrite } from "../flow.js";
import type { Text } from "../text.js";
import type { Outcome } from "./answer.js";
import { changedRequestHeaders } from "./change-headers.js";
import type { Evaluator } from "./evaluator.js";
import { normalisePath } from "./request.js";
import { locationOf, proxyUrlOf } from "./urls.js";
import type { Visit } from "./visit.js";

export interface NextPass {
  readonly kind: "pass";
  readonly cause: Rewrite["then"] | "request" | "error";
  readonly path: string;
  readonly query: string;
  readonly origin?: Origin | undefined;
}

export interface Answered {
  readonly kind: "answer";
  readonly status: number;
  readonly outcome: Outcome;
}

/** How a pass ends. A refusal may still get an error page. */
export type Ending = NextPass | Answered | { readonly kind: "refusal"; readonly status: number };

export const refusal = (status: number): Ending => ({ kind: "refusal", status });
export const answered = (status: number, outcome: Outcome): Answered => ({ kind: "answer", status, outcome });

export const redirected = (evaluator: Evaluator<Visit>, redirect: Redirect): Answered =>
  answered(redirect.status, { kind: "redirect", location: locationOf(evaluator, redirect) });

export const proxied = (evaluator: Evaluator<Visit>, url: Text, query: Query): Answered =>
  answered(200, {
    kind: "proxy",
    url: proxyUrlOf(evaluator, url, query),
    requestHeaders: changedRequestHeaders(evaluator.visit),
  });

export function nextPass(next: Omit<NextPass, "kind">): Ending {
  const path = normalisePath(next.path);
  return path === undefined ? refusal(400) : { ...next, kind: "pass", path };
}

export const rewritten = (
  evaluator: Evaluator<Visit>,
  { path, query, then }: Rewrite,
  origin?: Origin,
): Ending => nextPass({ cause: then, path: evaluator.text(path), query: evaluator.query(query), origin });
