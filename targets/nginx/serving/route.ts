import type { Case, Condition, Handler, Origin, Text } from "../../../src/built-in.js";
import type { Node } from "../tree/tree.js";
import type { Fallback } from "./fallbacks.js";

/** The requests that one location serves, with everything that sets it apart from the server block. */
export interface Route {
  readonly when: Condition;
  readonly handler: Handler;
  /** The handler's own condition in the Flow. */
  readonly stated: Condition;
  readonly alias?: Case<Text> | undefined;
  readonly fallback?: Case<Fallback> | undefined;
  readonly settings: readonly Node[];
  readonly origin?: Origin | undefined;
  readonly reason?: string | undefined;
}
