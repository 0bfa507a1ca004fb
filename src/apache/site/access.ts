import type { Condition } from "../../flow/condition.js";
import type { Stated } from "./values.js";

/** `methods` is the test of an enclosing `<Limit>` or `<LimitExcept>`, and always holds outside one. */
export type Requirement = { readonly methods: Condition; readonly negated: boolean } & (
  | /** Decided without knowing the user: `all`, `ip`, `env`, `method`, `expr`. */
    { readonly kind: "request"; readonly grants: Condition }
    /** Needs a login; `grants` then tests the fact `user`. */
  | { readonly kind: "user"; readonly grants: Condition }
  | { readonly kind: "group"; readonly groups: readonly string[] }
  /** `<RequireNone>` is a negated `any`. */
  | { readonly kind: "all" | "any"; readonly of: readonly Requirement[] }
);

/** `Order`, `Allow`, `Deny` and `Satisfy`. A section that has any of them replaces all that it inherits. */
export interface HostAccess {
  /** Holds for the requests that the section's `Order`, `Allow` and `Deny` let in. */
  readonly allows: Condition;
  /** Holds for the methods that have `Satisfy Any`. */
  readonly satisfiesAny: Condition;
}

export interface AccessSettings {
  /** The section's `Require` lines, as one `any`. */
  requirement?: Stated<Requirement>;
  authMerging?: Stated<"off" | "and" | "or">;
  hostAccess?: Stated<HostAccess>;
  /** `untranslatable` is a kind of login, or a store of passwords, that no target has. */
  authType?: Stated<"basic" | "none" | "untranslatable">;
  authName?: Stated<string>;
  authUserFile?: Stated<string>;
  /** Each group's members. `null` when the group file could not be read. */
  authGroups?: Stated<ReadonlyMap<string, readonly string[]> | null>;
  /** Refusals that hold whatever else is granted: `SSLRequireSSL`, or a guard that cannot be translated. */
  refusals?: Stated<Condition>[];
}
