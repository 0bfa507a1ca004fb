import {
  readByAction,
  readByText,
  type Condition,
  type HeaderChange,
  type Host,
  type Origin,
  type Part,
  type Redirect,
  type Rewrite,
  type Text,
} from "../../src/built-in.js";

/**
 * What can be decided in front of the origin, which goes on running the whole config.
 *
 * Conditions and texts here read only the request as it arrives: no disk, no variables and no later pass.
 * They may hold `choice`, `entry` and `call` parts.
 */
export interface Edge {
  readonly host: Host;
  /**
   * In order; the first that holds answers. Whenever one holds and none before it does, Apache would have
   * given that answer.
   */
  readonly answers: readonly EdgeAnswer[];
  /** For a request that no answer took. Each gives what the origin would, and at most one holds. */
  readonly rewrites: readonly EdgeRewrite[];
  /** Those that only set or remove a header, and so do no harm when the origin makes them too. In order. */
  readonly headers: readonly HeaderChange[];
  /** Lifetimes in seconds for static files, by a test of the path. At most one holds. */
  readonly lifetimes: readonly {
    readonly when: Condition;
    readonly seconds: number;
    readonly origin?: Origin | undefined;
  }[];
  readonly staying: readonly Staying[];
}

export interface EdgeAnswer {
  readonly when: Condition;
  /** A refusal has a `body` only where Apache has a text of its own for it. */
  readonly action:
    Redirect | { readonly kind: "refuse"; readonly status: number; readonly body?: Text | undefined };
  /** The headers that Apache adds to this answer, in order. */
  readonly headers: readonly HeaderChange[];
  /** Whether some requests that the line answers must still be left to the origin. */
  readonly isPartial: boolean;
  readonly origin?: Origin | undefined;
}

export interface EdgeRewrite {
  readonly when: Condition;
  readonly action: Rewrite;
  readonly origin?: Origin | undefined;
}

export type StayReason =
  | "disk"
  | "login"
  | "earlier-rule"
  | "error-page"
  | "script-sees-url"
  | "later-pass"
  | "proxy"
  | "origin-only";

export interface Staying {
  readonly origin: Origin;
  readonly reason: StayReason;
}

/** What an answer's URL or body reads. */
export const readByAnswer = (action: EdgeAnswer["action"]): Part[] =>
  action.kind === "redirect" ? readByAction(action) : readByText(action.body ?? []);
