import type { Pattern } from "../regex/pattern.js";
import type { Condition, Origin } from "./condition.js";
import type { Text } from "./text.js";

export type HeaderChange = {
  readonly when: Condition;
  readonly name: string;
  /** Whether it also acts on the errors and redirects that the server writes itself. */
  readonly always: boolean;
  readonly origin?: Origin | undefined;
} & (
  | { readonly kind: "set" | "add" | "append" | "merge" | "setIfEmpty"; readonly value: Text }
  | { readonly kind: "unset" }
  /** `value` replaces the first match, or each with `everywhere`. Its captures are bound as `edit`. */
  | { readonly kind: "edit"; readonly pattern: Pattern; readonly value: Text; readonly everywhere: boolean }
);

/** How a generated folder listing looks. */
export interface Listing {
  readonly exactSizes: boolean;
}

/** A fixed string that is replaced throughout a response's body. */
export interface Substitution {
  readonly find: string;
  readonly replacement: string;
  readonly ignoreCase: boolean;
}
